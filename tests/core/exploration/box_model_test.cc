#include "sextant/box_model.h"

#include <gmock/gmock.h>

#include <cmath>

#include "core/src/numerics/random.h"
#include "sextant/given_designs.h"
#include "sextant/minimize.h"

namespace sextant {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// NaN stands for a failure.
using BoxFunction = std::function<double(const Point&)>;

Problem cube_of(int dimension) {
  Problem problem;
  for (int i = 0; i < dimension; ++i)
    problem.variables.push_back({"x" + std::to_string(i), 0.5, -1, 1});
  return problem;
}

std::vector<Evaluation> results_at(const std::vector<Point>& designs, const BoxFunction& function) {
  std::vector<Evaluation> history;
  for (const Point& each : designs) {
    const double value = function(each);
    history.push_back(
        {each, std::isnan(value) ? Outcome::kFailed : Outcome::kSucceeded, {.objective = value}});
  }
  return history;
}

BoxModel sampled(const Problem& problem, int count, const BoxFunction& function) {
  return {problem, results_at(sample_box(problem, count), function)};
}

const InputEffect& effect_of(const QuantityEffects& effects, std::size_t variable) {
  return effects.inputs.at(std::ranges::find(effects.inputs, variable, &InputEffect::variable) -
                           effects.inputs.begin());
}

/// Its parts have the variances 4/3, 1/3 and 1 on the cube.
double line_and_product(const Point& x) {
  return 2 * x[0] + x[1] + 3 * x[1] * x[2];
}

TEST(BoxModel, RanksTheInputsAndNamesTheInteractionAndWhatDoesNotMatter) {
  const BoxEffects all = sampled(cube_of(4), 50, line_and_product).effects();
  const QuantityEffects& effects = all.quantities.at(0);
  const std::vector<double> first = {0.5, 0.125, 0, 0};
  const std::vector<double> total = {0.5, 0.5, 0.375, 0};
  for (std::size_t i = 0; i < 4; ++i) {
    EXPECT_NEAR(effect_of(effects, i).first, first[i], 2e-3);
    EXPECT_NEAR(effect_of(effects, i).total, total[i], 2e-3);
  }
  EXPECT_EQ(effects.inputs[2].variable, 2);
  ASSERT_EQ(effects.interactions.size(), 1);
  EXPECT_THAT(effects.interactions[0],
              ::testing::FieldsAre(1, 2, ::testing::DoubleNear(0.375, 0.02)));
  EXPECT_THAT(all.negligible, ElementsAre(3));
  EXPECT_NEAR(effect_of(effects, 0).means.back(), 2 * effect_of(effects, 0).values.back(), 0.01);
}

TEST(BoxModel, SharesAreOverLogarithmsAllowedValuesAndThePresentBounds) {
  Problem problem{
      .variables = {
          {.name = "a", .start = 1, .lower = 1, .upper = std::exp(6.0), .logarithmic = true},
          {.name = "b", .start = 0, .values = {0, 1, 5}},
          {"c", 0, -3, 3}}};
  const auto history = results_at(sample_box(problem, 40),
                                  [](const Point& x) { return std::log(x[0]) + x[1] + x[2]; });
  // The variances are 3, 14/3 and 3.
  EXPECT_NEAR(effect_of(BoxModel(problem, history).effects().quantities[0], 1).total, 14.0 / 32,
              2e-3);
  problem.variables[2] = {"c", 1, 1, 1};
  const QuantityEffects fixed = BoxModel(problem, history).effects().quantities[0];
  EXPECT_EQ(fixed.inputs.size(), 2);
  EXPECT_NEAR(effect_of(fixed, 1).total, 14.0 / 23, 2e-3);
}

TEST(BoxModel, FindsNoPatternInNoise) {
  for (int seed = 0; seed < 4; ++seed) {
    Random random(seed, 0);
    const BoxEffects effects =
        sampled(cube_of(3), 40, [&](const Point&) { return random.normal(); }).effects();
    EXPECT_THAT(effects.quantities[0].inputs, IsEmpty());
    EXPECT_THAT(effects.quantities[0].why_not_ranked, HasSubstr("less than half"));
    EXPECT_GE(effects.quantities[0].more_simulations, 30);
    EXPECT_THAT(effects.negligible, IsEmpty());
  }
}

TEST(BoxModel, MostSimulationsLieWithinTwoErrorsAlsoWithNoiseAndKinks) {
  Random random(0, 0);
  const std::vector<BoxFunction> functions = {
      [&](const Point& x) { return line_and_product(x) + 0.2 * random.normal(); },
      [](const Point& x) { return std::max(x[0] + x[1], x[2] - x[0]); },
      [](const Point& x) { return std::sin(2 * x[0] + x[1]) * std::exp(x[2]); }};
  int within = 0;
  for (const BoxFunction& function : functions) {
    const BoxModel model = sampled(cube_of(3), 60, function);
    for (const Point& design : sample_box(cube_of(3), 200, 1)) {
      const PredictedQuantity predicted = model.predict(design).quantities[0];
      within += std::abs(predicted.values[0] - function(design)) <= 2 * predicted.errors[0] ? 1 : 0;
    }
  }
  EXPECT_THAT(within, ::testing::AllOf(::testing::Ge(540), ::testing::Le(594)));
}

TEST(BoxModel, ASearchAloneSaysNothingOfTheBoxAndItsClusterDoesNotSpoilASample) {
  const BoxFunction hill = [](const Point& x) {
    return std::pow(x[0] - 0.4, 2) + 2 * std::pow(x[1] - 0.6, 4) + std::cos(5 * x[2]);
  };
  const Problem problem = cube_of(3);
  std::vector<Evaluation> history = minimize(problem, [&](const Point& x) {
                                      return Responses{.objective = hill(x)};
                                    }).evaluations;
  const BoxModel local(problem, history);
  EXPECT_THAT(local.effects().quantities[0].why_not_ranked,
              HasSubstr("too few of the results are spread"));
  EXPECT_FALSE(local.effects().quantities[0].r2);
  EXPECT_THAT(local.predict({-1, -1, -1}).warnings, Contains(HasSubstr("outside the results")));

  const double alone = effect_of(sampled(problem, 40, hill).effects().quantities[0], 1).total;
  std::ranges::move(results_at(sample_box(problem, 40), hill), std::back_inserter(history));
  const BoxModel both(problem, history);
  EXPECT_NEAR(effect_of(both.effects().quantities[0], 1).total, alone, 0.01);
  EXPECT_THAT(both.predict({-0.9, 0, 0.9}).warnings, IsEmpty());
  EXPECT_THAT(both.predict({1.2, 0, 0}).warnings,
              ElementsAre(HasSubstr("x0 = 1.2 lies outside the results")));
}

TEST(BoxModel, GivesNoRankingAfterTheBoundsWereWidenedFarAndNoErrorsFromAFewResults) {
  Problem problem = cube_of(3);
  const auto history = results_at(sample_box(problem, 40), line_and_product);
  const PredictedDesign early = BoxModel(problem, History(history).first(3)).predict({0, 0, 0});
  EXPECT_TRUE(std::isnan(early.quantities[0].errors[0]));
  EXPECT_THAT(early.warnings, Contains(HasSubstr("too few results")));
  EXPECT_THROW(BoxModel(problem, {}), InvalidProblem);
  problem.variables[1].upper = 4;
  EXPECT_THAT(BoxModel(problem, history).effects().quantities[0].why_not_ranked,
              HasSubstr("half of the range of x1"));
}

TEST(BoxModel, SweepsAndCornersGiveNoRankingAndNoSmallErrorBetweenThem) {
  const Problem problem = cube_of(3);
  std::vector<Point> sweeps;
  for (const Variable& each : problem.variables)
    std::ranges::copy(sweep_from(problem, {0, 0, 0}, {{each.name, -1, 1, 5}}).designs,
                      std::back_inserter(sweeps));
  const std::vector<Point> corners =
      sweep_from(problem, {0, 0, 0}, {{"x0", -1, 1, 2}, {"x1", -1, 1, 2}, {"x2", -1, 1, 2}})
          .designs;
  // Each of these sets sees only x0.
  const BoxModel swept(problem,
                       results_at(sweeps, [](const Point& x) { return x[0] + 9 * x[1] * x[2]; }));
  const BoxModel cornered(
      problem, results_at(corners, [](const Point& x) { return x[0] + 9 * x[1] * x[1]; }));
  EXPECT_THAT(swept.effects().quantities[0].why_not_ranked,
              HasSubstr("hardly any result varies both"));
  EXPECT_THAT(cornered.effects().quantities[0].why_not_ranked,
              HasSubstr("half of the range of x0, x1 and x2"));
  for (const BoxModel* model : {&swept, &cornered}) {
    const PredictedDesign predicted = model->predict({0, 0.6, 0.6});
    EXPECT_THAT(predicted.warnings, Contains(HasSubstr("errors are a guess")));
    EXPECT_GT(predicted.quantities[0].errors[0], 0.5);
  }
  EXPECT_THAT(swept.predict({0.2, 0, 0}).warnings, IsEmpty());
}

TEST(BoxModel, RanksFromAnySampleOfTheUsualSizeAlsoOfFewAllowedValues) {
  Problem problem = cube_of(5);
  for (int i = 0; i < 3; ++i)
    problem.variables[i].values = i == 0 ? std::vector{-1.0, 0.9, 1.0} : std::vector{-1.0, 1.0};
  for (int seed = 0; seed < 3; ++seed) {
    const BoxModel model(problem, results_at(sample_box(problem, 60, seed), line_and_product));
    EXPECT_EQ(model.effects().quantities[0].why_not_ranked, "");
    EXPECT_THAT(model.predict({1, 0.5, 1, 0, 0}).warnings,
                ElementsAre(HasSubstr("x1 = 0.5 is not one of its allowed values")));
  }
}

TEST(BoxModel, RefusesToPredictOffALinearEquality) {
  Problem problem = cube_of(3);
  problem.constraints = {
      {.name = "whole", .lower = 1, .upper = 1, .linear = LinearForm{{1, 1, 1}}}};
  const BoxModel model = sampled(problem, 30, [](const Point& x) { return x[0]; });
  EXPECT_NEAR(model.predict({0.8, 0.1, 0.1}).quantities[0].values[0], 0.8, 1e-4);
  EXPECT_THROW((void)model.predict({0.8, 0.3, 0.3}), InvalidProblem);
}

TEST(BoxModel, AFormulaIsAsSureAsItsOutputsAndMayHaveNoValue) {
  const Formulation formulation(
      {.variables = cube_of(2).variables, .objective = "sqrt(a + 1) + 1 / b"}, {});
  const auto outputs = [](const Point& x) { return Outputs{{"a", x[0]}, {"b", x[1]}}; };
  std::vector<Evaluation> history;
  for (const Point& x : sample_box(formulation.problem(), 30))
    history.push_back(
        {x, Outcome::kSucceeded, std::get<Responses>(formulation.responses(x, outputs(x)))});
  const BoxModel model(formulation, history,
                       [&](std::size_t k) { return SimulationResult{outputs(history[k].point)}; });
  const PredictedDesign inside = model.predict({0, 0.25});
  EXPECT_NEAR(inside.quantities[0].values[0], 5, 1e-4);
  EXPECT_LT(inside.quantities[0].errors[0], 1e-3);
  EXPECT_THAT(inside.warnings, IsEmpty());
  EXPECT_TRUE(std::isnan(model.predict({-1.1, 0.25}).quantities[0].values[0]));
}

TEST(BoxModel, NamesWhereSimulationsFailButNoPlaceForRandomFailures) {
  const BoxModel model = sampled(cube_of(3), 100, [](const Point& x) {
    return x[0] > 0.3 && x[2] < 0 ? std::nan("") : line_and_product(x);
  });
  const FailureRegion region = model.effects().failures;
  EXPECT_THAT(region.sides,
              ::testing::UnorderedElementsAre(
                  ::testing::FieldsAre(0, true, ::testing::DoubleNear(0.3, 0.1), false),
                  ::testing::FieldsAre(2, false, ::testing::DoubleNear(0, 0.1), false)));
  EXPECT_GE(region.failed_inside, region.failed - 1);
  EXPECT_THAT(model.predict({0.8, 0, -0.8}).warnings, Contains(HasSubstr("may fail too")));
  Random random(0, 0);
  EXPECT_THAT(sampled(cube_of(3), 100,
                      [&](const Point& x) { return random.uniform() < 0.2 ? std::nan("") : x[0]; })
                  .effects()
                  .failures.sides,
              IsEmpty());
}

TEST(BoxModel, ModelsShortAndLongListsAndComputesTheFormulasFromThem) {
  const Formulation formulation(
      {.variables = cube_of(2).variables, .objective = "max(curve)", .maximize = true}, {});
  const auto simulate = [](const Point& x) {
    SimulationResult result{
        {{"level", 7}},
        {{"pair", {x[0], 2 * x[1]}}, {"ragged", std::vector<double>(x[0] > 0 ? 1 : 2)}}};
    for (int i = 0; i <= 100; ++i)
      result.lists["curve"].push_back(x[0] * i / 100.0 + std::exp(x[1]) * (1 - i / 100.0));
    return result;
  };
  std::vector<Evaluation> history;
  for (const Point& x : sample_box(formulation.problem(), 30))
    history.push_back({x, Outcome::kSucceeded,
                       std::get<Responses>(formulation.responses(x, {}, simulate(x).lists))});
  const BoxModel model(formulation, history,
                       [&](std::size_t k) { return simulate(history[k].point); });

  const std::vector<PredictedQuantity> predicted = model.predict({0.7, -0.4}).quantities;
  ASSERT_EQ(predicted.size(), 4);
  EXPECT_THAT(predicted[1].values, ::testing::Pointwise(::testing::DoubleNear(1e-3),
                                                        simulate({0.7, -0.4}).lists["curve"]));
  EXPECT_EQ(predicted[0].values[0], std::ranges::max(predicted[1].values));
  const BoxEffects effects = model.effects();
  EXPECT_THAT(effects.quantities[2].why_not_ranked, HasSubstr("the same in all results"));
  EXPECT_NEAR(effect_of(effects.quantities[3], 1).total, 0.8, 2e-3);
  EXPECT_THAT(effects.notes, ElementsAre(HasSubstr("length changes has no model: ragged")));
}

}  // namespace
}  // namespace sextant
