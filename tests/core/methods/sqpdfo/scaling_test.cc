// Starts and bounds that say little of a variable's scale, and those that mean what they say.
#include <gmock/gmock.h>

#include "sextant/insight.h"
#include "sextant/warm_start.h"
#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;

void expect_converges(const Scenario& scenario, const Point& answer, const Point& sizes) {
  for (const int batch : {1, 4}) {
    const Summary summary = scenario.solve({}, {.batch = batch});
    EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
    for (std::size_t i = 0; i < answer.size(); ++i)
      EXPECT_NEAR(best_in(summary).point[i], answer[i], 1e-3 * sizes[i]) << "batch " << batch;
  }
}

TEST(Scaling, ATinyStartMeansAboutZero) {
  for (const double start : {1e-5, 1e-8, -1e-12, 1e-30}) {
    SCOPED_TRACE(start);
    expect_converges(bowl_over(from(start)), {3, 4}, {1, 1});
    expect_converges(bowl_over(from(std::abs(start), 0, 10)), {3, 4}, {1, 1});
    expect_converges(bowl_over(from(std::abs(start), 0)), {3, 4}, {1, 1});
  }
}

TEST(Scaling, ATinyStartCostsAFewSimulations) {
  const std::size_t usual = bowl_over(from(0)).solve().evaluations.size();
  EXPECT_LE(bowl_over(from(1e-8)).solve().evaluations.size(), usual + 5);
}

TEST(Scaling, ATinyStartDoesNotMakeAProblemInfeasible) {
  expect_converges({"x1 + x2", {from(1e-9), from(1e-9)}, {"(x1 - 3)^2 + (x2 - 3)^2 <= 2"}}, {2, 2},
                   {1, 1});
}

TEST(Scaling, ProductsOfTinyStartsDoNotMakeAnOrdinarySlopeLookWild) {
  const Summary summary =
      Scenario("x5 - x1*x2*x3*x4", std::vector(5, from(1e-6, 1e-6)), {"x1 + x2 + x3 + x4 == 4"})
          .solve();
  EXPECT_NEAR(best_in(summary).responses.objective, -1.0, 1e-3);
}

TEST(Scaling, AHugeBoundMeansNone) {
  for (const double huge : {1e6, 1e8, 1e10, 1e20, 1e30, 1e300}) {
    SCOPED_TRACE(huge);
    expect_converges({"(x1 - 3)^2", {from(1, -huge, huge)}}, {3}, {1});
    expect_converges({kRosenbrock, {from(0, 0, huge), from(0, -huge, huge)}}, {1, 1}, {10, 10});
  }
}

TEST(Scaling, ALargeOffsetDoesNotChangeTheAnswer) {
  expect_converges({"cosh(x1 - 101325) + (x2 - 4)^2", {from(101323), from(1)}}, {101325, 4},
                   {1, 1});
}

TEST(Scaling, VariablesThatAreTinyOrHugeStaySo) {
  expect_converges({"(x1/1e-8 - 3)^2 + (x2/1e10 - 4)^2", {from(1e-8), from(1e10, 0, 1e11)}},
                   {3e-8, 4e10}, {1e-8, 1e10});
  expect_converges({"(x1/1e9 - 3)^2 + (x2 - 4)^2", {from(0, 0, 1e10), from(1)}}, {3e9, 4},
                   {1e9, 1});
}

TEST(Scaling, AStepThatIsTooLongDoesNotMakeTheOthersLookShort) {
  expect_converges({"(1e4*x1*x2 - 1)^2 + (exp(-x2) - 0.1)^2", {from(0), from(1)}},
                   {1e-4 / std::log(10), std::log(10)}, {1e-4, 1});
}

TEST(Scaling, SlopesAndWarmStartsAreInTheLearntUnits) {
  const Scenario scenario("x1 + 2*x2", {from(1e-8), from(1, -1e20, 1e20)},
                          {"(x1 - 3)^2 + x2^2 <= 5"});
  const Summary summary = scenario.solve();
  const Insight insight = explain(scenario.problem, {}, summary.evaluations);
  EXPECT_THAT(insight.quantities.at(0).slopes, Pointwise(DoubleNear(1e-3), Point{1, 2}));
  ASSERT_EQ(insight.active.size(), 1);
  EXPECT_NEAR(insight.active[0].multiplier.value_or(0.0), -0.5, 1e-3);
  const WarmStart warm_start = make_warm_start(scenario.problem, {}, summary.evaluations);
  ASSERT_EQ(warm_start.variables.size(), 2);
  for (const auto& variable : warm_start.variables)
    EXPECT_NEAR(std::log10(variable.scale), 0.0, 1.5) << variable.name;
}

}  // namespace
}  // namespace sextant::testing
