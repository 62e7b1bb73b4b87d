#include <gmock/gmock.h>

#include "core/src/numerics/normal.h"
#include "core/src/numerics/random.h"
#include "sextant/choices.h"
#include "tests/core/scatter/scatter_problems.h"

namespace sextant {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/// 3 x0 + 4 x1 has the deviation 5, so it must stay 15.45 below its limit. The nearest such design
/// to (10, 10) is at 24.55.
ProblemStatement slanted_limit() {
  return {.variables = standard_inputs(2),
          .objective = "(x0 - 10)^2 + (x1 - 10)^2",
          .constraints = {{"limit", "g <= 40", std::nullopt, 0.999}}};
}

double slant(const Point& x) {
  return 3 * x[0] + 4 * x[1];
}

double rate_of_slant(const Point& x) {
  return normal_cdf((slant(x) - 40) / 5);
}

void expect_on_slanted_limit(const Evaluation& best, double least_rate = 8e-4) {
  EXPECT_GT(rate_of_slant(best.point), least_rate);
  EXPECT_LT(rate_of_slant(best.point), 1.05e-3);
  EXPECT_NEAR((10 - best.point[0]) / (10 - best.point[1]), 0.75, 0.03);
  EXPECT_TRUE(best.assessment->standing.feasible());
  EXPECT_FALSE(is_copy(best.provenance.purpose));
}

TEST(ScatterSearch, ConvergesOnSimulationsNearTheMostProbablePoint) {
  for (const int batch : {1, 6}) {
    ScatterRun run(slanted_limit(), giving(slant));
    EXPECT_EQ(run.search(batch), StopReason::kConverged);
    const Point best = run.best().point;
    expect_on_slanted_limit(run.best());
    EXPECT_TRUE(std::ranges::any_of(run.history(), [&](const Evaluation& each) {
      return std::hypot(each.point[0] - best[0] - 3.09 * 0.6,
                        each.point[1] - best[1] - 3.09 * 0.8) < 1.5;
    }));
  }
}

TEST(ScatterSearch, GoesOnFromANominalSearchAndSaysWhatThatCosts) {
  ProblemStatement nominal = slanted_limit();
  nominal.constraints[0].probability.reset();
  nominal.variables[1].scatter.reset();
  ScatterRun first(nominal, giving(slant));
  first.search();
  ScatterRun run(slanted_limit(), giving(slant));
  for (const Evaluation& each : first.history())
    run.driver.import(each.point, run.responses_at(each.point));
  EXPECT_FALSE(run.driver.evaluations().improvements().rbegin()->second.feasible());
  EXPECT_EQ(run.search(), StopReason::kConverged);
  expect_on_slanted_limit(run.best());

  const ScatterCost found =
      explain_under_scatter(best_of(run.formulation.problem(), {}, run.history()).value(),
                            run.formulation.problem(), {}, run.history());
  // The squared distances from (10, 10) to the two limits.
  EXPECT_NEAR(found.cost.value(), 9.1 * 9.1 - 36, 2);
  EXPECT_NEAR(run.history()[found.nominal_best.value()].responses.objective, 36, 0.05);
  EXPECT_EQ(found.tightenings.at(0).input, 1);
  EXPECT_NEAR(found.tightenings.at(0).gain, 9.1 * 9.1 - std::pow(6 + 3.1 * std::hypot(3, 2) / 5, 2),
              1);
  EXPECT_EQ(found.insight.active.at(0).limit, 40);
}

TEST(ScatterSearch, MonteCarloOverrulesAVerdict) {
  // The limit's most probable point is at about (6.4, 5.2), and this island on the other side.
  const auto with_island = [](const Point& x) {
    return slant(x) + (std::hypot(x[0] - 3.5, x[1] - 2) < 0.3 ? 40 : 0);
  };
  ScatterRun run(slanted_limit(), giving(with_island));
  ASSERT_EQ(run.search(), StopReason::kConverged);
  const EvaluationId first = run.driver.evaluations().best().value();
  const Point design = run.best().point;
  EXPECT_GT(run.study({.monte_carlo = 1000}).rates[0].failure.low, 0.004);
  run.driver.assess();
  EXPECT_FALSE(
      standing_of(run.formulation.problem(), {}, run.driver.evaluations().at(first)).feasible());
  run.request({design[0] + 3, design[1]}, Purpose::kScatter);
  const ScatterFigures figures = run.study_of(design).figures();
  EXPECT_FALSE(figures.is_monte_carlo);
  EXPECT_GT(figures.rates[0].failure.high, 0.01);
}

TEST(ScatterSearch, AMultiplierAllowsForAMarginThatGrowsWithItsLimit) {
  std::vector<Variable> inputs = {{.name = "x",
                                   .start = 5,
                                   .lower = 0.1,
                                   .upper = 100,
                                   .scatter = Scatter{Scatter::Law::kLognormal, 0.1, true}}};
  ScatterRun run({.variables = inputs,
                  .objective = "-x",
                  .constraints = {{"limit", "g <= 10", std::nullopt, 0.999}}},
                 giving([](const Point& x) { return x[0]; }));
  ASSERT_EQ(run.search(), StopReason::kConverged);
  const Problem& problem = run.formulation.problem();
  const Insight insight =
      explain_under_scatter(best_of(problem, {}, run.history()).value(), problem, {}, run.history())
          .insight;
  // The optimum is in proportion to the limit.
  EXPECT_NEAR(std::abs(insight.active.at(0).multiplier.value()), run.best().point[0] / 10, 0.01);
}

TEST(ScatterSearch, ClaimsNoOptimumOfAMeanThatItsModelsDoNotKnow) {
  ScatterRun run(
      {.variables = standard_inputs(2), .objective = "expected(abs(g - 9)) + 0.01 * (x0 - x1)^2"},
      giving([](const Point& x) { return x[0] + x[1]; }));
  if (run.search(4) == StopReason::kConverged) {
    EXPECT_NEAR(run.best().point[0], 4.5, 0.5);
  } else {
    EXPECT_THAT(run.driver.stop().value().explanation, HasSubstr("The models of the scatter"));
  }
}

TEST(ScatterSearch, RefusesBoundsBeyondWhereALawIsCutOff) {
  ProblemStatement statement = slanted_limit();
  statement.variables[0].scatter.value().lower = -1;
  EXPECT_THAT([&] { ScatterRun(statement, giving(slant)); },
              ThrowsMessage<InvalidProblem>(HasSubstr("give the variable bounds that lie within")));
}

TEST(ScatterSearch, ResumesExactly) {
  ScatterRun whole(slanted_limit(), giving(slant));
  whole.search(2);
  auto run = std::make_unique<ScatterRun>(slanted_limit(), giving(slant));
  while (!run->driver.stop()) {
    for (const auto& [id, x] : run->driver.ask(2)) run->driver.tell(id, run->responses_at(x));
    auto next = std::make_unique<ScatterRun>(slanted_limit(), giving(slant));
    for (EvaluationId id = 0; const Evaluation& each : run->history()) {
      next->driver.restore(++id, each.point, each.round, each.provenance);
      next->driver.tell(id, each.responses);
    }
    next->driver.set_state(run->driver.state());
    next->driver.assess();
    const bool has_stopped = run->driver.stop().has_value();
    run = std::move(next);
    if (has_stopped) break;
  }
  EXPECT_EQ(run->best().point, whole.best().point);
  EXPECT_TRUE(std::ranges::equal(run->history(), whole.history(), {}, &Evaluation::point,
                                 &Evaluation::point));

  // As after an edit.
  run->driver.set_state({});
  run->driver.assess();
  expect_on_slanted_limit(run->best());
}

TEST(ScatterSearch, HandsOverAReliableDesignAfterFewRounds) {
  ScatterRun run(slanted_limit(), giving(slant), {.max_rounds = 6});
  run.search(4);
  expect_on_slanted_limit(run.best(), 2e-4);
}

TEST(ScatterSearch, TakesResultsInAnyOrder) {
  ScatterRun run(slanted_limit(), giving(slant), {.asynchronous = true});
  std::vector<Candidate> running;
  for (Random random(0, 0); !run.driver.stop();) {
    std::ranges::copy(run.driver.ask(4 - std::ssize(running)), std::back_inserter(running));
    if (running.empty()) continue;
    std::swap(
        running[static_cast<std::size_t>(random.uniform() * static_cast<double>(running.size()))],
        running.back());
    run.driver.tell(running.back().id, run.responses_at(running.back().point));
    running.pop_back();
  }
  EXPECT_EQ(run.driver.stop().value().reason, StopReason::kConverged);
  expect_on_slanted_limit(run.best());
}

TEST(ScatterSearch, SurvivesNoiseAndFailuresAtRandom) {
  Random random(0, 0);
  ScatterRun run(slanted_limit(), giving([&](const Point& x) {
                   return random.uniform() < 0.1 ? std::nan("") : slant(x) + 0.02 * random.normal();
                 }));
  run.search();
  EXPECT_NEAR(rate_of_slant(run.best().point), 9e-4, 3e-4);
}

TEST(ScatterSearch, KeepsAwayFromWhereTheSimulationFails) {
  ScatterRun run(slanted_limit(),
                 giving([](const Point& x) { return slant(x) > 35 ? std::nan("") : slant(x); }));
  run.search();
  EXPECT_LT(normal_cdf((slant(run.best().point) - 35) / 5), 1.5e-3);
  EXPECT_GT(slant(run.best().point), 15);
}

TEST(ScatterSearch, AProbabilityOnAListIsForAllItsElementsTogether) {
  ScatterRun run({.variables = standard_inputs(4),
                  .objective = "-x0 - x1 - x2 - x3",
                  .constraints = {{"all", "g <= 5", std::nullopt, 0.99}}},
                 [](const Point& x) {
                   return SimulationResult{.lists = {{"g", x}}};
                 });
  EXPECT_EQ(run.search(), StopReason::kConverged);
  double yield = 1.0;
  for (const double each : run.best().point) yield *= normal_cdf(5 - each);
  EXPECT_NEAR(yield, 0.9905, 0.001);
}

TEST(ScatterSearch, FindsTheOptimumOfAMeanAndADeviation) {
  // The mean of exp(x) is exp(x + 1/2).
  ScatterRun mean({.variables = standard_inputs(1), .objective = "-expected(g)", .maximize = true},
                  giving([](const Point& x) { return std::exp(x[0]) - 3 * x[0]; }));
  EXPECT_EQ(mean.search(), StopReason::kConverged);
  EXPECT_NEAR(mean.best().point[0], std::log(3) - 0.5, 0.05);

  // Only the load scatters, and its effect falls with y.
  ProblemStatement statement{.variables = {standard_inputs(1)[0], {"y", 0.5, -5, 5}},
                             .objective = "expected(g) + deviation(g)"};
  statement.variables[0].lower = statement.variables[0].upper = 0;
  const RawSimulation loaded =
      giving([](const Point& x) { return std::pow(x[1] - 1, 2) + (x[1] - 3) * x[0]; });
  ScatterRun robust(statement, loaded);
  EXPECT_EQ(robust.search(), StopReason::kConverged);
  EXPECT_NEAR(robust.best().point[1], 1.5, 0.05);
  EXPECT_NEAR(robust.best().assessment->standing.objective, 1.75, 0.02);

  statement.objective = "g";
  statement.constraints = {{"steady", "deviation(g) <= 0.5"}};
  ScatterRun steady(statement, loaded);
  EXPECT_EQ(steady.search(), StopReason::kConverged);
  EXPECT_NEAR(steady.best().point[1], 2.5, 0.02);
}

TEST(ScatterSearch, RulesNoOptionOutByTheScatterOfAnother) {
  // The first option is the lightest without margins, and the last with them.
  ProblemStatement statement{.variables = {{"area", 5, 0.1, 10}},
                             .objective = "area * metal.rho",
                             .constraints = {{"limit", "g <= 1", std::nullopt, 0.999}}};
  add_choice(statement.variables, "metal",
             {{"a", {{"rho", 0.8}, {"power", 4}}},
              {"b", {{"rho", 1}, {"power", 1.5}}},
              {"c", {{"rho", 1.1}, {"power", 0.5}}}});
  add_constant(statement.variables, "load", 1);
  statement.variables.back().scatter = Scatter{Scatter::Law::kLognormal, 0.1, true};
  ScatterRun run(statement, giving([](const Point& x) { return std::pow(x[4], x[2]) / x[0]; }));
  EXPECT_EQ(run.search(), StopReason::kConverged);
  EXPECT_EQ(run.best().point[1], 2);
  EXPECT_NEAR(run.best().point[0], std::sqrt(1.354), 0.005);
}

TEST(ScatterSearch, SaysInfeasibleIfNoDesignHasRoomForTheScatter) {
  ProblemStatement statement = slanted_limit();
  statement.constraints[0].requirement = "20 <= g <= 40";
  ScatterRun run(statement, giving(slant));
  EXPECT_EQ(run.search(), StopReason::kInfeasible);
  EXPECT_FALSE(run.best().assessment->standing.feasible());
}

TEST(ScatterSearch, RefusesByNameWhatItCannotDo) {
  const auto expect_refused = [](const std::string& words,
                                 const std::function<void(ProblemStatement&, Settings&)>& edit) {
    ProblemStatement statement = slanted_limit();
    Settings settings;
    edit(statement, settings);
    EXPECT_THAT([&] { Formulation(statement, settings); },
                ThrowsMessage<InvalidProblem>(HasSubstr(words)));
  };
  expect_refused("limit: an equality never holds",
                 [](auto& p, auto&) { p.constraints[0].requirement = "g == 4"; });
  expect_refused("probability is 0.001",
                 [](auto& p, auto&) { p.constraints[0].probability = 0.001; });
  expect_refused("probability is 1;", [](auto& p, auto&) { p.constraints[0].probability = 1; });
  expect_refused("hold with no probability",
                 [](auto& p, auto&) { p.constraints[0].requirement = "expected(g) <= 4"; });
  expect_refused("inside each other",
                 [](auto& p, auto&) { p.objective = "expected(2 * deviation(g))"; });
  expect_refused("no input scatters", [](auto& p, auto&) { p.variables = {{"x0"}, {"x1"}}; });
  expect_refused("two objectives cannot", [](auto& p, auto&) { p.second_objective = "g"; });
  expect_refused("a global search cannot", [](auto&, auto& s) { s.search = Search::kGlobal; });
  expect_refused("cannot handle a search under scatter", [](auto&, auto& s) { s.method = "mads"; });
  expect_refused("x1: its size is 0", [](auto& p, auto&) { p.variables[1].scatter = Scatter(); });
  expect_refused("x1: a lognormal value is positive", [](auto& p, auto&) {
    p.variables[1].scatter = {Scatter::Law::kLognormal, 1};
  });
  expect_refused("not distances",
                 [](auto& p, auto&) { p.variables[1].scatter = {.size = 1, .lower = 1}; });
}

}  // namespace
}  // namespace sextant
