// `converged` and `infeasible` are said only after simulations have failed to refute them.
#include <gmock/gmock.h>

#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

TEST(Verdicts, ALimitThatTheBoundsRuleOutIsNamedWithThem) {
  for (const int batch : {1, 4}) {
    const Stop stop = Scenario(kRosenbrock, {from(0.1, 0, 2), from(0.1, 0, 2)}, {"x1 + x2 <= -1"})
                          .solve({}, {.batch = batch})
                          .stop;
    EXPECT_EQ(stop.reason, StopReason::kInfeasible) << batch;
    EXPECT_THAT(stop.explanation,
                AllOf(HasSubstr("c1"), HasSubstr("x1 >= 0"), HasSubstr("x2 >= 0")));
  }
}

TEST(Verdicts, ALocalMinimumOfTheViolationIsLeft) {
  // From the start, the violation falls towards x1 = -1, where it is still 1.
  const Summary summary =
      Scenario("x2^2", {from(-0.7), from(1)}, {"(x1^2 - 1)^2 - x1 <= 0"}).solve();
  EXPECT_TRUE(summary.feasible);
}

TEST(Verdicts, ASaddlePointAtTheStartIsLeft) {
  const Summary summary = Scenario("x1^2 + x2^4 - x2^2", {from(0), from(0)}).solve();
  EXPECT_NEAR(best_in(summary).responses.objective, -0.25, 1e-4);
}

TEST(Verdicts, ASlightSlopeThatLeadsFarIsFollowed) {
  const Summary summary = Scenario("1 + (x1 - 2)^2 - 1e-7*x2", {from(1), from(1, 0, 1e6)}).solve();
  EXPECT_NEAR(best_in(summary).responses.objective, 0.9, 1e-3);
}

TEST(Verdicts, ASteepSlopeAcrossAConstraintDoesNotHideTheOneAlongIt) {
  const Summary summary =
      Scenario("0.01*(x1 - 30)^2 + 1e8*(x1 + x2)", {from(1), from(-1)}, {"x1 + x2 == 0"}).solve();
  EXPECT_NEAR(summary.evaluations.back().point[0], 30.0, 5.0);
}

TEST(Verdicts, AKinkIsTakenNeitherForAMinimumNorForNoise) {
  const auto gaps = [](int count, const std::string& before, const std::string& between) {
    std::string text = "0";
    for (int i = 1; i <= count; ++i) {
      text = before + "(" + text + between + "abs(x" + std::to_string(i) + " + 0.5*x" +
             std::to_string(i % count + 1) + " - 1))";
    }
    return text;
  };
  for (const std::string& objective : {gaps(4, "max", ", "), gaps(4, "", " + ")}) {
    for (const std::uint64_t seed : {0, 1, 2}) {
      const Summary summary = Scenario(objective, {from(2), from(1), from(-1.5), from(-1)})
                                  .solve({.seed = seed}, {.max_evaluations = 300});
      EXPECT_TRUE(summary.stop.reason != StopReason::kConverged ||
                  best_in(summary).responses.objective < 1e-3)
          << objective << ": " << summary.stop.explanation;
    }
  }
}

TEST(Verdicts, AVariableWithoutEffectIsNamed) {
  const Stop stop = Scenario("(x1 - 2)^2 + 0*x2", {from(1), from(1)}).solve().stop;
  EXPECT_EQ(stop.reason, StopReason::kConverged);
  EXPECT_THAT(stop.explanation, AllOf(HasSubstr("x2 had no effect"), HasSubstr("no optimum")));
}

TEST(Verdicts, AVariableThatActsOnlyFarFromItsStartIsMovedThere) {
  const Summary summary = Scenario("(x1 - 2)^2 - max(0, x2 - 2)", {from(1), from(1, 0, 5)}).solve();
  EXPECT_NEAR(best_in(summary).responses.objective, -3.0, 1e-3);
}

}  // namespace
}  // namespace sextant::testing
