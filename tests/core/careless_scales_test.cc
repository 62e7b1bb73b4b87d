// Starts and bounds that say little of a variable's scale, and those that mean what they say.
#include <gmock/gmock.h>

#include "sextant/insight.h"
#include "sextant/lesson.h"
#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

using ::testing::AllOf;
using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

Scenario bowl(const Variable& first) {
  return {"(x1 - 3)^2 + (x2 - 4)^2", {first, from(1)}};
}

void expect_converges(const Scenario& scenario, const Point& answer, const Point& sizes) {
  for (const int batch : {1, 4}) {
    const Summary summary = scenario.solve({}, {.batch = batch});
    EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
    for (std::size_t i = 0; i < answer.size(); ++i)
      EXPECT_NEAR(best_in(summary).point[i], answer[i], 1e-3 * sizes[i]) << "batch " << batch;
  }
}

TEST(CarelessScales, ATinyStartMeansAboutZero) {
  for (const double start : {1e-5, 1e-8, -1e-12, 1e-30}) {
    SCOPED_TRACE(start);
    expect_converges(bowl(from(start)), {3, 4}, {1, 1});
    expect_converges(bowl(from(std::abs(start), 0, 10)), {3, 4}, {1, 1});
    expect_converges(bowl(from(std::abs(start), 0)), {3, 4}, {1, 1});
  }
}

TEST(CarelessScales, ATinyStartCostsAFewSimulations) {
  const std::size_t usual = bowl(from(0)).solve().evaluations.size();
  EXPECT_LE(bowl(from(1e-8)).solve().evaluations.size(), usual + 5);
}

TEST(CarelessScales, ATinyStartDoesNotMakeAProblemInfeasible) {
  expect_converges({"x1 + x2", {from(1e-9), from(1e-9)}, {"(x1 - 3)^2 + (x2 - 3)^2 <= 2"}}, {2, 2},
                   {1, 1});
}

TEST(CarelessScales, ProductsOfTinyStartsDoNotMakeAnOrdinarySlopeLookWild) {
  const Summary summary =
      Scenario("x5 - x1*x2*x3*x4", std::vector(5, from(1e-6, 1e-6)), {"x1 + x2 + x3 + x4 == 4"})
          .solve();
  EXPECT_NEAR(best_in(summary).responses.objective, -1.0, 1e-3);
}

TEST(CarelessScales, AHugeBoundMeansNone) {
  for (const double huge : {1e6, 1e8, 1e10, 1e20, 1e30, 1e300}) {
    SCOPED_TRACE(huge);
    expect_converges({"(x1 - 3)^2", {from(1, -huge, huge)}}, {3}, {1});
    expect_converges({kBanana, {from(0, 0, huge), from(0, -huge, huge)}}, {1, 1}, {10, 10});
  }
}

TEST(CarelessScales, ALargeOffsetDoesNotChangeTheAnswer) {
  expect_converges({"cosh(x1 - 101325) + (x2 - 4)^2", {from(101323), from(1)}}, {101325, 4},
                   {1, 1});
}

TEST(CarelessScales, VariablesThatAreTinyOrHugeStaySo) {
  expect_converges({"(x1/1e-8 - 3)^2 + (x2/1e10 - 4)^2", {from(1e-8), from(1e10, 0, 1e11)}},
                   {3e-8, 4e10}, {1e-8, 1e10});
  expect_converges({"(x1/1e9 - 3)^2 + (x2 - 4)^2", {from(0, 0, 1e10), from(1)}}, {3e9, 4},
                   {1e9, 1});
}

TEST(CarelessScales, AStepThatIsTooLongDoesNotMakeTheOthersLookShort) {
  expect_converges({"(1e4*x1*x2 - 1)^2 + (exp(-x2) - 0.1)^2", {from(0), from(1)}},
                   {1e-4 / std::log(10), std::log(10)}, {1e-4, 1});
}

TEST(CarelessScales, SlopesAndLessonsAreInTheLearntUnits) {
  const Scenario scenario("x1 + 2*x2", {from(1e-8), from(1, -1e20, 1e20)},
                          {"(x1 - 3)^2 + x2^2 <= 5"});
  const Summary summary = scenario.solve();
  const Insight insight = explain(scenario.problem, {}, summary.evaluations);
  EXPECT_THAT(insight.quantities.at(0).slopes, Pointwise(DoubleNear(1e-3), Point{1, 2}));
  ASSERT_EQ(insight.active.size(), 1);
  EXPECT_NEAR(insight.active[0].multiplier.value_or(0.0), -0.5, 1e-3);
  for (const auto& variable : learn(scenario.problem, {}, summary.evaluations).variables)
    EXPECT_NEAR(std::log10(variable.scale), 0.0, 1.5) << variable.name;
}

class EveryMethodOnCarelessScales : public ::testing::TestWithParam<std::string> {};

TEST_P(EveryMethodOnCarelessScales, IsRightOrSaysWhichScaleItDoubts) {
  const Summary summary = bowl(from(1e-8)).solve({.method = GetParam()}, {.max_evaluations = 2000});
  if (summary.stop.reason == StopReason::kStalled) {
    EXPECT_THAT(summary.stop.explanation, AllOf(HasSubstr("x1"), HasSubstr("scale")));
  } else if (summary.stop.reason != StopReason::kBudget) {
    EXPECT_THAT(best_in(summary).point, Pointwise(DoubleNear(1e-2), Point{3, 4}));
  }
}

TEST_P(EveryMethodOnCarelessScales, KeepsItsVerdictOnAVariableThatIsTiny) {
  const Summary summary = Scenario("(x1/1e-8 - 3)^2 + (x2 - 4)^2", {from(1e-8), from(1)})
                              .solve({.method = GetParam()}, {.max_evaluations = 2000});
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
  EXPECT_NEAR(best_in(summary).point[0], 3e-8, 1e-10);
}

TEST_P(EveryMethodOnCarelessScales, TakesAHugeBoundForNone) {
  const Summary summary = bowl(from(1, -1e10, 1e10)).solve({.method = GetParam()});
  EXPECT_THAT(best_in(summary).point, Pointwise(DoubleNear(1e-2), Point{3, 4}));
}

INSTANTIATE_TEST_SUITE_P(All, EveryMethodOnCarelessScales, ::testing::ValuesIn(method_names()),
                         [](const auto& each) { return test_name(each.param); });

}  // namespace
}  // namespace sextant::testing
