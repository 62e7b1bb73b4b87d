#include <gmock/gmock.h>

#include "core/src/numerics/normal.h"
#include "sextant/choices.h"
#include "tests/core/scatter/scatter_problems.h"

namespace sextant {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

void expect_holds(const Estimate& estimate, double truth, double factor) {
  EXPECT_LE(estimate.low, truth);
  EXPECT_GE(estimate.high, truth);
  EXPECT_LE(estimate.value, factor * truth);
  EXPECT_GE(estimate.value, truth / factor);
}

ProblemStatement limited(int inputs, const std::string& requirement) {
  return {.variables = standard_inputs(inputs), .constraints = {{"limit", requirement}}};
}

TEST(ScatterStudy, GivesRatesMomentsAndSharesFromFewSimulations) {
  ScatterRun run(limited(4, "g <= 25"),
                 giving([](const Point& x) { return 10 + 3 * x[0] - 4 * x[2]; }));
  const ScatterFigures figures = run.study();
  EXPECT_TRUE(figures.is_finished);
  EXPECT_LE(run.history().size(), 20);
  expect_holds(figures.rates.at(0).failure, normal_cdf(-3), 1.03);
  expect_holds(figures.yield, normal_cdf(3), 1.001);
  const QuantityScatter& g = figures.quantities.back();
  expect_holds(g.means.at(0), 10, 1.001);
  expect_holds(g.deviations.at(0), 5, 1.001);
  expect_holds(g.shares.at(0), 0.36, 1.1);
  expect_holds(g.shares.at(2), 0.64, 1.1);
  EXPECT_LT(g.shares.at(1).high, 1e-3);
  EXPECT_NEAR(g.histogram.high, 10 + 3.09 * 5, 0.5);

  const std::size_t spent = run.history().size();
  run.study();
  EXPECT_EQ(run.history().size(), spent);
}

TEST(ScatterStudy, FindsASecondRegionOfWhichTheCentreShowsNoSign) {
  ScatterRun run(limited(3, "g <= 0"), giving([](const Point& x) {
                   return std::max(0.2 * (x[0] - 3.3), 4 * ((x[1] - x[2]) / std::sqrt(2.0) - 2.8));
                 }));
  expect_holds(run.study().rates.at(0).failure, 1 - normal_cdf(3.3) * normal_cdf(2.8), 1.3);
}

TEST(ScatterStudy, TakesFlagsAndClippedValues) {
  const auto along = [](const Point& x) { return 0.6 * x[0] + 0.8 * x[1]; };
  for (const char* requirement : {"g >= 1", "g == 1"}) {
    ScatterRun flag(limited(2, requirement),
                    giving([&](const Point& x) { return along(x) < 2.5; }));
    expect_holds(flag.study().rates.at(0).failure, normal_cdf(-2.5), 1.3);
  }
  ScatterRun clipped(limited(2, "g <= 0"),
                     giving([&](const Point& x) { return std::max(0.0, along(x) - 2.5); }));
  expect_holds(clipped.study().rates.at(0).failure, normal_cdf(-2.5), 1.1);
}

TEST(ScatterStudy, AListFailsIfAnyElementDoes) {
  for (const char* requirement : {"-6 <= g <= 6", "max(abs(g)) / 2 <= 3", "6 - max(abs(g)) >= 0"}) {
    ScatterRun run(limited(2, requirement), [](const Point& x) {
      return SimulationResult{.lists = {{"g", {2 * x[0], 2 * x[1], x[1]}}}};
    });
    const ScatterFigures figures = run.study();
    expect_holds(figures.rates.at(0).failure, 1 - std::pow(1 - 2 * normal_cdf(-3), 2), 1.05);
    EXPECT_LE(run.history().size(), 16) << requirement;
    expect_holds(figures.quantities.back().deviations.at(2), 1, 1.01);
  }
}

TEST(ScatterStudy, ALimitThatIsAConstantScattersToo) {
  ProblemStatement statement = limited(1, "g <= allowed");
  add_constant(statement.variables, "allowed", 10);
  statement.variables.back().scatter = Scatter{.size = 4};
  ScatterRun run(statement, giving([](const Point& x) { return 3 * x[0]; }));
  const ScatterFigures figures = run.study();
  expect_holds(figures.rates.at(0).failure, normal_cdf(-2), 1.03);
  const auto own = std::ranges::find(figures.quantities, QuantityName::Kind::kConstraint,
                                     [](const auto& each) { return each.of.kind; });
  EXPECT_NEAR(own->means.at(0).value, 0, 0.05);
  EXPECT_NEAR(own->shares.at(1).value, 0.64, 0.03);
  EXPECT_NEAR(run.study({.monte_carlo = 4000}).rates.at(0).failure.value, normal_cdf(-2), 0.006);
}

TEST(ScatterStudy, AFailedSimulationIsNoPassAndBreaksNoLimit) {
  ScatterRun run(limited(2, "g <= 3"),
                 giving([](const Point& x) { return x[1] > 1.5 ? std::nan("") : x[0]; }));
  for (const ScatterFigures& figures : {run.study(), run.study({.monte_carlo = 5000})}) {
    expect_holds(figures.simulation_failure, normal_cdf(-1.5), 1.2);
    expect_holds(figures.yield, normal_cdf(1.5) * normal_cdf(3), 1.02);
    EXPECT_LT(figures.rates.at(0).failure.high, 0.004);
    EXPECT_GT(figures.failed, 0);
  }
}

TEST(ScatterStudy, EndsWhenTheSimulatorBreaks) {
  ScatterRun run(limited(5, "g <= 3"),
                 giving([](const Point& x) { return x[0] == 0 ? 0 : std::nan(""); }));
  const ScatterFigures figures = run.study();
  EXPECT_LE(run.history().size(), 14);
  EXPECT_TRUE(std::isnan(figures.yield.value));
  EXPECT_THAT(figures.notes, ElementsAre(HasSubstr("Too few simulations have succeeded")));
}

TEST(ScatterStudy, ALimitThatDoesNotScatterKeepsItsToleranceAndAnEqualityIsLeftOut) {
  ScatterRun run(
      {.variables = standard_inputs(1), .constraints = {{"mass", "m <= 5"}, {"trim", "g == 0"}}},
      [](const Point& x) {
        return SimulationResult{{{"m", 5.00001}, {"g", x[0]}}};
      });
  for (const ScatterFigures& figures : {run.study(), run.study({.monte_carlo = 50})}) {
    EXPECT_EQ(figures.yield.value, 1);
    EXPECT_THAT(figures.notes, ElementsAre(HasSubstr("leaves out trim")));
  }
}

TEST(ScatterStudy, SaysWhenItsSimulationsHaveRunOut) {
  ScatterRun run(limited(3, "g <= 3"),
                 giving([](const Point& x) { return x[0] + std::sin(3 * x[1] * x[2]); }));
  const ScatterFigures figures = run.study({.most_simulations = 25});
  EXPECT_EQ(run.history().size(), 25);
  EXPECT_THAT(figures.notes, ::testing::Contains(HasSubstr("leave limit in doubt")));
}

TEST(ScatterStudy, MonteCarloKeepsTheCopiesOfASmallerCount) {
  ScatterRun run(limited(2, "g <= 1"), giving([](const Point& x) { return x[0]; }));
  run.study({.monte_carlo = 300});
  const ScatterFigures figures = run.study({.monte_carlo = 1000});
  EXPECT_EQ(run.history().size(), 1001);
  const auto broken = std::ranges::count_if(
      run.history(), [](const Evaluation& each) { return each.point[0] > 1; });
  EXPECT_DOUBLE_EQ(figures.rates.at(0).failure.value, static_cast<double>(broken) / 1000);
  expect_holds(figures.rates.at(0).failure, normal_cdf(-1), 1.2);
}

TEST(ScatterStudy, ACopyIsNeverTheBestDesignAndChangesNoSearch) {
  ProblemStatement statement{.variables = standard_inputs(2), .objective = "g"};
  const RawSimulation bowl =
      giving([](const Point& x) { return std::pow(x[0] - 3, 2) + std::cosh(x[1] + 2); });
  ScatterRun studied(statement, bowl);
  studied.study();
  EXPECT_EQ(studied.best().point, Point({0, 0}));
  EXPECT_EQ(best_of(studied.formulation.problem(), {}, studied.history()), 0);
  studied.search();

  for (Variable& each : statement.variables) each.scatter.reset();
  ScatterRun plain(statement, bowl);
  plain.request({0, 0}, Purpose::kGiven);
  plain.search();
  EXPECT_EQ(studied.best().point, plain.best().point);
  EXPECT_EQ(studied.driver.evaluations().totals().spent, plain.driver.evaluations().totals().spent);
}

}  // namespace
}  // namespace sextant
