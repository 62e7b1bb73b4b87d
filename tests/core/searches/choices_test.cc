#include "sextant/choices.h"

#include <gmock/gmock.h>

#include "sextant/box_model.h"
#include "sextant/given_designs.h"
#include "sextant/insight.h"
#include "sextant/optimize.h"
#include "sextant/validate.h"
#include "tests/core/generators.h"
#include "tests/core/searches/scenarios.h"

namespace sextant::testing {
namespace {

using ::testing::AllOf;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::ThrowsMessage;

/// Its properties are x3 and x4 in the tie, whose best option has the least density / strength.
std::vector<Option> metals() {
  return {{"steel", {{"density", 7.8}, {"strength", 4}}},
          {"lead", {{"density", 11.3}, {"strength", 1}}},
          {"titanium", {{"density", 4.4}, {"strength", 8}}},
          {"aluminium", {{"density", 2.7}, {"strength", 3}}}};
}

/// The lightest tie under the load x5 has the diameter x1 = sqrt(x5 / x4).
Scenario lightest_tie(const std::vector<Option>& options = metals(), double load = 18) {
  std::vector<Variable> variables = {from(4, 0.5, 6)};
  add_choice(variables, "metal", options);
  add_constant(variables, "load", load);
  return {"x3 * x1^2", variables, {"x5 / (x4 * x1^2) <= 1"}};
}

/// The option x3 decides which of these bowls it is. Each has its own centre, and its own least
/// value.
Scenario unrelated_bowls(const std::vector<Point>& bowls) {
  std::vector<Variable> variables = {from(0, -3, 3), from(0, -3, 3)};
  std::vector<Option> options;
  while (options.size() < bowls.size()) options.push_back({std::to_string(options.size())});
  add_choice(variables, "bowl", options);
  return Scenario("0", variables)
      .distort([bowls](const Point& x, std::optional<Responses>& responses) {
        const Point& own = bowls.at(static_cast<std::size_t>(x[2]));
        responses->objective = std::pow(x[0] - own[0], 2) + 2 * std::pow(x[1] - own[1], 2) + own[2];
      });
}

std::size_t new_designs_in(const Summary& summary, const Summary& earlier) {
  return summary.evaluations.size() - earlier.evaluations.size();
}

TEST(Choices, TheBestOptionComesWithItsPropertiesAndItsOwnOptimum) {
  for (const int batch : {1, 4, 16}) {
    const Summary summary = lightest_tie().solve({}, {.batch = batch});
    EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
    EXPECT_THAT(best_in(summary).point, ElementsAre(DoubleNear(1.5, 1e-3), 2, 4.4, 8, 18)) << batch;
    for (const Evaluation& each : summary.evaluations)
      EXPECT_TRUE(has_present_constants(lightest_tie().problem.variables, each.point));
  }
}

TEST(Choices, AnOptionThatCannotWinIsSimulatedAndDroppedEarly) {
  const Summary summary = lightest_tie().solve();
  const std::vector<OptionResult> results =
      results_by_option(lightest_tie().problem, {}, summary.evaluations, 1);
  EXPECT_THAT(results[1].simulations, AllOf(::testing::Ge(1), ::testing::Le(4)));
  EXPECT_EQ(results[2].best, summary.best);
  EXPECT_THAT(summary.stop.explanation, AllOf(HasSubstr("Each other option of x2 was simulated"),
                                              Not(HasSubstr("never simulated"))));
}

TEST(Choices, OptionsThatHaveNothingInCommonGetTheAnswerOfEnumeration) {
  check_property(15, [](Random& random) {
    std::vector<Point> bowls;
    for (const double least : {1.0, 1.5, 2.0, 2.5})
      bowls.push_back({4 * random.uniform() - 2, 4 * random.uniform() - 2, least});
    std::swap(bowls[0], bowls[static_cast<std::size_t>(4 * random.uniform())]);
    const Summary summary = unrelated_bowls(bowls).solve();
    RC_ASSERT(summary.stop.reason == StopReason::kConverged);
    RC_ASSERT(best_in(summary).responses.objective < 1.001);
  });
}

TEST(Choices, CombinationsAreNotEnumeratedAndTheVerdictCountsThoseLeftOut) {
  std::vector<Option> options(8);
  for (int k = 0; k < 8; ++k) options[k] = {std::to_string(k), {{"p", 5 * k % 8}}};
  std::vector<Variable> variables;
  for (const char* name : {"a", "b", "c"}) add_choice(variables, name, options);
  const Scenario scenario("(x2 - 3)^2 + (x4 - x2 - 2)^2 + (x6 - x4 - 1)^2", variables);
  const Summary summary = scenario.solve();
  EXPECT_EQ(best_in(summary).responses.objective, 0);
  EXPECT_LT(summary.evaluations.size(), 80);
  EXPECT_THAT(summary.stop.explanation, HasSubstr("Of the 512 combinations, " +
                                                  std::to_string(512 - summary.evaluations.size()) +
                                                  " were never simulated"));
}

TEST(Choices, AnOptionThatAlwaysFailsIsNamedAlsoIfItIsTheStart) {
  for (const int broken : {0, 3}) {
    const Summary summary =
        lightest_tie().fail_where([broken](const Point& x) { return x[1] == broken; }).solve();
    EXPECT_EQ(best_in(summary).point[1], 2);
    EXPECT_THAT(summary.stop.explanation,
                HasSubstr("With x2 = " + metals()[broken].name + ", every simulation"));
  }
}

TEST(Choices, FailingOptionsWithoutPropertiesDoNotHoldUpTheOthers) {
  const std::vector<Point> bowls = {{1, 1, 3}, {-1, 2, 0}, {2, -1, 2}, {1, 0, 1}};
  for (const int batch : {1, 4}) {
    for (const std::set<double>& broken : {std::set{1.0}, {0.0, 1.0}, {0.0, 1.0, 2.0}}) {
      const Summary summary =
          unrelated_bowls(bowls)
              .fail_where([broken](const Point& x) { return broken.contains(x[2]); })
              .solve({}, {.batch = batch});
      EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
      EXPECT_NEAR(best_in(summary).responses.objective, 1, 1e-3);
      EXPECT_THAT(summary.stop.explanation, HasSubstr("x3 = 1"));
    }
  }
  const Summary summary =
      unrelated_bowls(bowls)
          .fail_where([](const Point& x) { return x[2] == 1 && std::hypot(x[0], x[1]) < 0.7; })
          .solve();
  EXPECT_NEAR(best_in(summary).responses.objective, 0, 1e-3);
}

TEST(Choices, ANewOptionIsFoundWithoutSearchingTheOthersAgain) {
  const Summary first = lightest_tie().solve();
  std::vector<Option> options = metals();
  options.push_back({"brass", {{"density", 8.5}, {"strength", 3}}});
  EXPECT_LT(new_designs_in(lightest_tie(options).solve({}, {.earlier = first.evaluations}), first),
            first.evaluations.size() / 2);
  options.back() = {"carbon", {{"density", 1.6}, {"strength", 4.5}}};
  EXPECT_THAT(best_in(lightest_tie(options).solve({}, {.earlier = first.evaluations})).point,
              ElementsAre(DoubleNear(2, 1e-3), 4, 1.6, 4.5, 18));
}

TEST(Choices, AGlobalSearchFindsAnotherValleyOfAnotherOption) {
  std::vector<Variable> variables = {from(-1.2, -2, 2)};
  add_choice(variables, "tilt",
             {{"left", {{"slope", 0.2}}}, {"none", {{"slope", 0}}}, {"right", {{"slope", -0.5}}}});
  const Summary summary = Scenario("(x1^2 - 1)^2 + x3*x1", variables).solve(global_search());
  EXPECT_THAT(best_in(summary).point, ElementsAre(DoubleNear(1.057, 0.01), 2, -0.5));
}

TEST(Choices, AFrontHasAPieceForEachOptionThatBelongsToIt) {
  std::vector<Variable> variables = {from(0.5, 0, 1)};
  add_choice(variables, "kind",
             {{"poor", {{"a", 1}, {"b", 1}}},
              {"light", {{"a", -1}, {"b", 0.5}}},
              {"stiff", {{"a", 0.5}, {"b", -1}}}});
  const Summary summary =
      with_second_objective({"x1 + x3", variables}, "(1 - x1)^2 + x4").solve({.tolerance = 1e-2});
  std::set<double> options;
  for (const std::size_t i : summary.front) options.insert(summary.evaluations[i].point[1]);
  EXPECT_THAT(options, ElementsAre(1, 2));
}

TEST(Choices, AFitChoosesItsLawAndGivesErrorsForTheRest) {
  std::vector<Variable> variables = {{.name = "factor", .start = 1}};
  add_choice(variables, "law", {{"linear"}, {"square"}, {"cubic"}});
  const LeastSquaresSummary summary = least_squares(variables, [](const Point& x) {
    std::vector<double> residuals;
    for (const double t : {0.5, 1.0, 1.5, 2.0, 2.5})
      residuals.push_back(x[0] * std::pow(t, 1 + x[1]) - 3 * t * t + 0.01 * std::sin(9 * t));
    return residuals;
  });
  EXPECT_THAT(best_in(summary).point, ElementsAre(DoubleNear(3, 0.01), 1));
  EXPECT_THAT(summary.statistics.value().standard_errors,
              ElementsAre(DoubleNear(1e-3, 5e-4), ::testing::IsNan()));
}

TEST(Choices, TheAnswerHasSlopesAndMultipliersOfItsContinuousVariables) {
  const Insight insight = explain(lightest_tie().problem, {}, lightest_tie().solve().evaluations);
  EXPECT_NEAR(insight.quantities.at(0).slopes[0], 2 * 4.4 * 1.5, 0.1);
  ASSERT_EQ(insight.active.size(), 1);
  EXPECT_NEAR(insight.active[0].multiplier.value(), -4.4 * 18 / 8, 0.1);
  EXPECT_THAT(insight.omissions, ::testing::IsEmpty());
}

TEST(Choices, ASampleHasEachOptionEquallyOftenAndItsModelPredictsOneThatWasLeftOut) {
  std::vector<Option> options = metals();
  const Problem sampled = lightest_tie().problem;
  std::vector<Evaluation> history;
  for (const Point& design : sample_box(sampled, 32, 0))
    history.push_back({design, Outcome::kSucceeded});
  for (const OptionResult& each : results_by_option({sampled.variables}, {}, history, 1))
    EXPECT_EQ(each.simulations, 8);

  options.push_back({"zinc", {{"density", 7.1}, {"strength", 3}}});
  const BoxModel model(
      {lightest_tie(options).problem.variables, {}, false}, history, [&](std::size_t k) {
        return SimulationResult{{{"mass", history[k].point[0] * history[k].point[2]}}};
      });
  const PredictedDesign zinc = model.predict({2, 4, 7.1, 3, 18});
  EXPECT_NEAR(zinc.quantities.at(0).values[0], 14.2, 0.5);
  EXPECT_THAT(zinc.warnings, ElementsAre(HasSubstr("zinc")));
}

TEST(Choices, AMethodThatCannotTakeThemRefusesByName) {
  for (const std::string& method : method_names()) {
    if (method == Settings().method) continue;
    EXPECT_THAT(
        [&] { validate(lightest_tie().problem, {.method = method}); },
        ThrowsMessage<InvalidProblem>(AllOf(HasSubstr(method), HasSubstr("the choice x2"))));
  }
}

TEST(Choices, MistakesAreRefused) {
  const auto refuses = [](const std::vector<Option>& options, const std::string& words) {
    EXPECT_THAT([&] { validate(lightest_tie(options).problem, {}); },
                ThrowsMessage<InvalidProblem>(HasSubstr(words)));
  };
  refuses({}, "has no options");
  refuses({{"a"}, {"a"}}, "the option a twice");
  refuses({{"a", {{"p", 1}}}, {"b", {{"q", 1}}}}, "option b lacks the property p");
  refuses({{"a", {{"p", kInfinity}}}}, "give finite numbers");
}

TEST(Constants, ResultsAtAnotherValueInformTheSearchAndAreNeitherBestNorFailures) {
  const Summary first = lightest_tie().solve();
  const Scenario heavier = lightest_tie(metals(), 20);
  EXPECT_EQ(best_of(heavier.problem, {}, first.evaluations), std::nullopt);
  const Summary second = heavier.solve({}, {.earlier = first.evaluations});
  EXPECT_THAT(best_in(second).point, ElementsAre(DoubleNear(std::sqrt(2.5), 1e-3), 2, 4.4, 8, 20));
  EXPECT_THAT(second.stop.explanation, Not(HasSubstr("failed")));
  for (const OptionResult& each : results_by_option(heavier.problem, {}, second.evaluations, 1))
    EXPECT_GT(each.simulations, 0);
}

TEST(Constants, ResultsThatTheModelsCannotPlaceAreNotWaitedFor) {
  // With two options, only the first property is a coordinate, and both have another second one.
  const Summary first = lightest_tie({{"a", {{"density", 8}, {"strength", 4}}},
                                      {"b", {{"density", 4}, {"strength", 8}}}})
                            .solve();
  const Scenario edited = lightest_tie(
      {{"a", {{"density", 8}, {"strength", 5}}}, {"b", {{"density", 4}, {"strength", 9}}}}, 20);
  EXPECT_LE(new_designs_in(edited.solve({}, {.earlier = first.evaluations}), first),
            edited.solve().evaluations.size() + 2);
}

TEST(Constants, EveryMethodTakesThemAndTheDefaultNeedsNoNewSlopesForASecondValue) {
  const auto chain = [](double limit) {
    std::vector<Variable> variables(6, from(3, 0.1, 5));
    add_constant(variables, "limit", limit);
    return Scenario("x1 + 2*x2 + 3*x3 + 4*x4 + 5*x5 + 6*x6", variables,
                    {"(1/x1 + 1/x2 + 1/x3 + 1/x4 + 1/x5 + 1/x6) / x7 <= 1"});
  };
  const Summary first = chain(4).solve();
  const Summary second = chain(4.4).solve({}, {.max_evaluations = 5, .earlier = first.evaluations});
  const double optimum = best_in(first).responses.objective * 4 / 4.4;
  EXPECT_TRUE(second.feasible);
  EXPECT_NEAR(best_in(second).responses.objective, optimum, 0.01 * optimum);
  for (const std::string& method : method_names()) {
    const Summary summary =
        chain(4.4).solve({.method = method}, {.max_evaluations = 30, .earlier = first.evaluations});
    EXPECT_EQ(best_in(summary).point[6], 4.4) << method;
  }
}

TEST(Constants, ASideOfThemIsALimitAndLeavesAConstraintLinear) {
  ProblemStatement statement{.variables = {{.name = "x", .start = 1}},
                             .objective = "f",
                             .constraints = {{"room", "gap * x <= 2 * span"}}};
  add_constant(statement.variables, "gap", 3);
  add_constant(statement.variables, "span", 30);
  const Constraint room = Formulation(statement, {}).problem().constraints.at(0);
  EXPECT_EQ(room.upper, 60);
  EXPECT_THAT(room.linear.value().coefficients, ElementsAre(3, 0, 0));
}

TEST(StockSizes, AStoredDesignOffTheListsShowsWhatTheyCost) {
  Scenario scenario("x1 + x2", {from(4, 1, 5), from(4, 1, 5)}, {"x1 * x2 >= 5"});
  const Summary continuous = scenario.solve();
  for (Variable& each : scenario.problem.variables) each.values = {1, 2, 3, 4, 5};
  const Summary listed = scenario.solve({}, {.earlier = continuous.evaluations});
  EXPECT_EQ(best_in(listed).responses.objective, 5);
  EXPECT_EQ(better_off_allowed_values(scenario.problem, {}, listed.evaluations), continuous.best);
  EXPECT_EQ(better_off_allowed_values(scenario.problem, {}, scenario.solve().evaluations),
            std::nullopt);
}

TEST(StockSizes, TheSearchGoesOnFromTheContinuousOptimumAndNotFromAnAllowedDesignElsewhere) {
  Scenario scenario = four_valleys();
  scenario.problem.variables = {from(-3.1, -5, 5), from(-3.1, -5, 5)};
  std::vector<Evaluation> earlier = scenario.solve().evaluations;
  earlier.push_back({{3, 2}, Outcome::kSucceeded, scenario.simulate({3, 2}).value()});
  for (Variable& each : scenario.problem.variables) {
    for (int k = -20; k <= 20; ++k) each.values.push_back(0.25 * k);
  }
  EXPECT_THAT(best_in(scenario.solve({}, {.earlier = earlier})).point, ElementsAre(-3.75, -3.25));
}

TEST(Discrete, ResultsOutsideNewBoundsDoNotPassForFailures) {
  Scenario scenario("(x1 - 4)^2 + (x2 - 3)^2", {whole(1, 0, 9), from(4, 0, 9)});
  const Summary first = scenario.solve();
  scenario.problem.variables[1] = from(0.5, 0, 1);
  const Summary second = scenario.solve({}, {.earlier = first.evaluations});
  EXPECT_THAT(best_in(second).point, ElementsAre(4, 1));
  EXPECT_THAT(second.stop.explanation, Not(HasSubstr("failed")));
}

}  // namespace
}  // namespace sextant::testing
