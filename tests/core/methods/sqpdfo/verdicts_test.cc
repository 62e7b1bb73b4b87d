// `converged` and `infeasible` are said only after simulations have failed to refute them.
#include <gmock/gmock.h>

#include "sextant/optimize.h"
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
  // The starts differ in how they are rounded.
  for (const double start : {1.0, 1.000000002, 1.000000017, 1.3}) {
    for (const char* constraint : {"x1 + x2 == 0", "x1 + x2 >= 0"}) {
      const Summary summary =
          Scenario("0.01*(x1 - 30)^2 + 1e8*(x1 + x2)", {from(start), from(-start)}, {constraint})
              .solve();
      EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << start << constraint;
      EXPECT_NEAR(best_in(summary).point[0], 30.0, 0.1) << start << constraint;
    }
  }
}

/// The maximum and the sum of four terms abs(xi + 0.5*xj - 1), whose kinks run across the axes and
/// meet at the minimum of 0.
std::vector<Scenario> kinked_valleys() {
  std::string maximum = "0";
  std::string sum = "0";
  for (int i = 1; i <= 4; ++i) {
    const std::string term =
        "abs(x" + std::to_string(i) + " + 0.5*x" + std::to_string(i % 4 + 1) + " - 1)";
    maximum = "max(" + maximum + ", " + term + ")";
    sum += " + " + term;
  }
  const std::vector<Variable> variables = {from(2), from(1), from(-1.5), from(-1)};
  return {{maximum, variables}, {sum, variables}};
}

TEST(Verdicts, AKinkIsTakenNeitherForAMinimumNorForNoise) {
  for (const Scenario& scenario : kinked_valleys()) {
    for (const std::uint64_t seed : {0, 1, 2}) {
      const Stop stop = scenario.solve({.seed = seed}, {.max_evaluations = 300}).stop;
      EXPECT_NE(stop.reason, StopReason::kConverged) << seed << ": " << stop.explanation;
    }
  }
}

TEST(Verdicts, ASearchAlongKinksEndsAsStalledAndSaysWhy) {
  for (const Scenario& scenario : kinked_valleys()) {
    const Summary summary = scenario.solve({}, {.max_evaluations = 2000});
    EXPECT_EQ(summary.stop.reason, StopReason::kStalled);
    EXPECT_THAT(summary.stop.explanation, HasSubstr("jumps or kinks"));
    EXPECT_LT(best_in(summary).responses.objective, 0.01);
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

TEST(Verdicts, NeitherTheRoundingNorTheScaleOfFarDesignsOutlastsThem) {
  for (const double bound : {kInfinity, 1e11}) {
    const Summary summary =
        Scenario("(x1 - 1)^2 + 2*x2^2",
                 {from(4e10, -bound, bound), from(7e10, -bound, bound), from(2)}, {"x3^2 == 9"})
            .solve();
    const bool is_converged = summary.stop.reason == StopReason::kConverged;
    EXPECT_TRUE(is_converged || bound < kInfinity) << summary.stop.explanation;
    EXPECT_TRUE(!is_converged || best_in(summary).responses.objective < 1e-3) << bound;
  }
}

TEST(Verdicts, APeakIsFoundThatIsFarNarrowerThanTheStartIsLarge) {
  for (const double width : {0.04, 3.0, 500.0}) {
    Scenario scenario("0", {from(2460310.5), from(1)});
    scenario.simulate = [width](const Point& x) {
      return Responses{std::pow(x[1] - 2, 2) -
                       std::exp(-std::pow((x[0] - 2460310.5) / width - 0.5, 2))};
    };
    EXPECT_NEAR(best_in(scenario.solve()).responses.objective, -1, 1e-4) << width;
  }
}

TEST(Verdicts, NoneIsGivenAtACusp) {
  // Only the line x1 = x2 = x3 is feasible, and the constraint has no slope on it.
  for (const std::uint64_t seed : {0, 1, 2}) {
    const Summary summary = Scenario("(x1 - 6)^2 + x2^2 + x3^2", {from(1), from(0.9), from(1.2)},
                                     {"(x1 - x2)^2 + (x3 - x2)^2 == 0"})
                                .solve({.seed = seed});
    EXPECT_TRUE(summary.stop.reason != StopReason::kConverged ||
                best_in(summary).responses.objective < 24.01)
        << seed;
  }
}

TEST(Verdicts, AFitDoesNotConvergeOnAPlateau) {
  const std::vector<double> times = {1, 10, 20, 30, 45, 60, 90, 120, 160, 200};
  const auto residuals = [&](const Point& p) {
    std::vector<double> values;
    values.reserve(times.size());
    for (const double t : times)
      values.push_back(p[0] * std::exp(-p[1] * t) + p[2] -
                       std::round(1e4 - 500 * std::exp(-0.03 * t)) / 1e4);
    return SimulationResult{.lists = {{"r", values}}};
  };
  for (const double rate : {0.5, 1.0, 2.0, 5.0}) {
    const Formulation fit({.variables = {{"a", 1}, {"b", rate}, {"c", 1}}, .objective = "sum(r^2)"},
                          {});
    const Summary summary = optimize(fit, residuals);
    EXPECT_TRUE(summary.stop.reason != StopReason::kConverged ||
                best_in(summary).responses.objective < 2e-7)
        << rate << ": " << best_in(summary).responses.objective;
  }
}

TEST(Verdicts, TheLongestProbeMaySeeOnlyTheEdgeOfADrop) {
  // Three units from the start, less than the tolerance is gained.
  const auto bowl_beside_well = [](const Point& p) {
    return SimulationResult{
        .numbers = {{"f", 1 + p[0] * p[0] - 0.5 * std::exp(-std::pow(p[1] - 6.2, 2))}}};
  };
  const Formulation problem({.variables = {{"a", 1}, {"b", 0}}, .objective = "f"}, {});
  EXPECT_NEAR(best_in(optimize(problem, bowl_beside_well)).responses.objective, 0.5, 1e-3);
}

}  // namespace
}  // namespace sextant::testing
