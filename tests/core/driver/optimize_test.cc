// Searches on known formulas, whose optima lie on kinks or are those of least squares.
#include "sextant/optimize.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/src/model/parameters.h"
#include "sextant/driver.h"

namespace sextant {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<Variable> variables_from(const Point& start) {
  std::vector<Variable> variables;
  for (const double each : start)
    variables.push_back(
        {.name = std::string(1, static_cast<char>('a' + variables.size())), .start = each});
  return variables;
}

template <typename Function>
std::vector<double> tabulated(int count, const Function& function) {
  std::vector<double> values(count);
  for (int i = 0; i < count; ++i) values[i] = function(static_cast<double>(i) / (count - 1));
  return values;
}

struct FormulaSearch {
  FormulaSearch(const ProblemStatement& statement, const RawSimulation& simulate, int batch = 1)
      : formulation(statement, {}), summary(optimize(formulation, simulate, {}, {.batch = batch})) {
    EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
  }

  [[nodiscard]] const Evaluation& best() const { return summary.evaluations[summary.best.value()]; }
  [[nodiscard]] double objective() const {
    return formulation.stated_objective(best().responses.objective);
  }
  [[nodiscard]] InsightWithFit insight() const {
    return explain_with_fit(formulation.problem(), {}, summary.evaluations);
  }

  Formulation formulation;
  Summary summary;
};

/// The largest of the three is least at (1.139, 0.900), where the first two tie at 1.9522245.
SimulationResult three_bowls(const Point& x) {
  const std::vector<double> u = {x[0] * x[0] + std::pow(x[1], 4),
                                 std::pow(2 - x[0], 2) + std::pow(2 - x[1], 2),
                                 2 * std::exp(x[1] - x[0])};
  return {.numbers = {{"p", u[0]}, {"q", u[1]}, {"r", u[2]}}, .lists = {{"u", u}}};
}

TEST(KnownFormulas, ASumOfSquaresIsLeastAtAKinkOfItsLimit) {
  const FormulaSearch search(
      {.variables = variables_from({0, 0.5, 0}),
       .objective = "(p - 3)^2 + (q - 3)^2 + (r - 3)^2",
       .constraints = {{"limit", "max(p, q) <= 1"}}},
      [](const Point& x) {
        return SimulationResult{.numbers = {{"p", x[0]}, {"q", x[1]}, {"r", x[2]}}};
      });
  EXPECT_NEAR(search.objective(), 8, 1e-3);
}

TEST(KnownFormulas, AWorstCaseIsMetHoweverItIsWritten) {
  for (const char* objective :
       {"max(u)", "max(p, q, r)", "max(max(p, q), r)", "-min(-u)", "max(abs(u))", "sqrt(max(u^2))",
        "max(r, (p + q + abs(p - q)) / 2)"}) {
    for (const int batch : {1, 8}) {
      SCOPED_TRACE(objective);
      const FormulaSearch search({.variables = variables_from({1, -0.5}), .objective = objective},
                                 three_bowls, batch);
      EXPECT_NEAR(search.objective(), 1.9522245, 2e-5);
      EXPECT_LT(search.summary.rounds, 30);
    }
  }
}

TEST(KnownFormulas, TheLeastOfSeveralIsMaximized) {
  const FormulaSearch search(
      {.variables = variables_from({1, -0.5}), .objective = "min(4 - u)", .maximize = true},
      three_bowls);
  EXPECT_NEAR(search.objective(), 4 - 1.9522245, 2e-5);
  const InsightWithFit insight = search.insight();
  EXPECT_TRUE(std::isnan(insight.quantities.front().slopes[0]));
  EXPECT_THAT(insight.omissions, ElementsAre(HasSubstr("several values tie")));
}

/// The optimum of a + 2b is at the corner (1, 1), where p and q are both 1.
SimulationResult corner(const Point& x) {
  const double p = x[0] * x[0] * x[1];
  const double q = std::exp(x[1] - 1);
  return {.numbers = {{"p", p}, {"q", q}}, .lists = {{"u", {p, q}}}};
}

TEST(KnownFormulas, AConstraintIsMetAtItsKinkHoweverItIsWritten) {
  for (const char* requirement :
       {"u <= 1", "max(p, q) <= 1", "1 - u >= 0", "max(abs(u)) <= 1", "-1 <= u <= 1",
        "sum(max(u - 1, 0)) <= 0", "max(u) == 1", "u == 1", "0.5 <= max(p, q) <= 1"}) {
    for (const Point& start : {Point{0.6, 0.4}, Point{1.5, 1.8}}) {
      SCOPED_TRACE(requirement);
      ProblemStatement statement{.variables = variables_from(start),
                                 .objective = "a + 2 * b",
                                 .maximize = true,
                                 .constraints = {{"limit", requirement}}};
      for (Variable& each : statement.variables) each.lower = 0.3;
      statement.variables[0].upper = 1.6;
      const FormulaSearch search(statement, corner);
      EXPECT_THAT(search.best().point, ElementsAre(DoubleNear(1, 3e-4), DoubleNear(1, 3e-4)));
      EXPECT_LT(search.summary.evaluations.size(), 40);
    }
  }
}

TEST(KnownFormulas, TheMultiplierOfAListIsThatOfAllItsActiveElements) {
  const FormulaSearch search({.variables = variables_from({0.9, 0.8}),
                              .objective = "-a - 2 * b",
                              .constraints = {{"limit", "u <= 1"}}},
                             corner);
  const InsightWithFit insight = search.insight();
  ASSERT_EQ(insight.active.size(), 1);
  // With a limit of 1 + e, b is 1 + e, and a stays 1.
  EXPECT_NEAR(insight.active[0].multiplier.value(), -2, 0.02);
}

TEST(KnownFormulas, ALongListGivesChebyshevsApproximation) {
  const FormulaSearch search(
      {.variables = variables_from({1, 1, 1}), .objective = "max(abs(error))"}, [](const Point& x) {
        return SimulationResult{.lists = {{"error", tabulated(2001, [&](double t) {
                                             return x[0] + x[1] * t + x[2] * t * t - t * t * t;
                                           })}}};
      });
  EXPECT_NEAR(search.objective(), 1.0 / 32, 1e-6);
}

TEST(KnownFormulas, LeastAbsoluteValuesIgnoreOutliers) {
  // Of 400, more are at their kinks than are lifted, and rounding decides on which side. From the
  // last start, the steps end 1e-8 short of them.
  for (const auto& [length, start] : {std::pair(15, 1.0), {400, 1.0}, {400, 1 + 1e-9 * 20}}) {
    const int count = length;
    const FormulaSearch search(
        {.variables = variables_from({start, 1}), .objective = "sum(abs(error))"},
        [&](const Point& x) {
          std::vector<double> error = tabulated(
              count, [&](double t) { return x[0] * std::exp(-x[1] * t) - 3 * std::exp(-2 * t); });
          for (int i = 3; i < count; i += 7) error[i] += 5;
          return SimulationResult{.lists = {{"error", error}}};
        });
    EXPECT_THAT(search.best().point, ElementsAre(DoubleNear(3, 1e-4), DoubleNear(2, 1e-4)))
        << count;
  }
}

TEST(KnownFormulas, AMinimumOfZeroIsAVerdict) {
  for (const char* objective :
       {"rms(u)", "sqrt(sum(u^2))", "sum(u^2)", "max(abs(u))", "max(u^2)", "mean(abs(u))",
        "abs(u[0]) + u[1]^2", "rms(u) + 0.1 * (a - 1)^2", "(max(u) + 1 - a)^2 + u[1]^2"}) {
    SCOPED_TRACE(objective);
    const FormulaSearch search(
        {.variables = variables_from({-1.2, 1}), .objective = objective}, [](const Point& x) {
          return SimulationResult{
              .lists = {{"u", {10 * (x[1] - x[0] * x[0]), std::sinh(1 - x[0])}}}};
        });
    EXPECT_LT(search.objective(), 1e-6);
    EXPECT_LT(search.summary.evaluations.size(), 60);
  }
}

TEST(KnownFormulas, AListOfChangingLengthWorksThroughItsReductions) {
  const FormulaSearch search(
      {.variables = variables_from({1, 1}),
       .objective = "(mean(u) - 4)^2 + (u[0] - 1)^2",
       .constraints = {{"low", "u <= 100"}}},
      [](const Point& x) {
        const int count = 5 + static_cast<int>(std::abs(37 * x[0] + 11 * x[1])) % 9;
        return SimulationResult{.lists = {{"u", tabulated(count, [&](double t) {
                                             return x[0] * x[0] * x[0] + x[1] * t;
                                           })}}};
      });
  EXPECT_THAT(search.best().point, ElementsAre(DoubleNear(1, 1e-4), DoubleNear(6, 1e-4)));
}

TEST(KnownFormulas, ValuesThatAProgramHasChangedAreModelledAsTheyAre) {
  const Formulation formulation({.variables = variables_from({3}), .objective = "p^2"}, {});
  const Summary summary = minimize(formulation.problem(), [&](const Point& x) {
    auto responses = std::get<Responses>(formulation.responses(x, {{"p", x[0]}}));
    responses.objective -= 2 * x[0];
    return responses;
  });
  EXPECT_NEAR(summary.evaluations[summary.best.value()].point[0], 1, 1e-3);
}

TEST(KnownFormulas, AnUndefinedFormulaIsNamedIfNothingSucceeds) {
  const Summary summary =
      optimize(Formulation({.variables = variables_from({1, 1}), .objective = "u"}, {}), corner);
  EXPECT_THAT(summary.stop.explanation, HasSubstr("gives a list of 2 values"));
}

/// Fixed errors of about 0.05.
double scatter_at(double t) {
  return 0.07 * std::sin(1234.5 * t * t + 1);
}

double in_six_digits(double value) {
  const double unit = std::pow(10.0, 5 - std::floor(std::log10(std::abs(value))));
  return std::round(value * unit) / unit;
}

constexpr int kMeasurementCount = 20;

/// A fit of `model(x, t)` to 2 + 3t with scatter.
template <typename Model>
FormulaSearch line_fit(const std::vector<Variable>& variables, const Model& model,
                       double scatter = 1, const std::vector<double>& sigma = {}) {
  const Fit fit{
      .name = "y",
      .measured = tabulated(kMeasurementCount,
                            [&](double t) { return 2 + 3 * t + scatter * scatter_at(t); }),
      .sigma = sigma};
  return {
      {.variables = variables, .fits = {fit}}, [&](const Point& x) {
        return SimulationResult{
            .lists = {{"y", tabulated(kMeasurementCount, [&](double t) { return model(x, t); })}}};
      }};
}

double straight_line(const Point& x, double t) {
  return x[0] + x[1] * t;
}

/// The sum of the squared distances of the abscissae from their mean of 0.5.
double spread_of_abscissae() {
  const std::vector<double> squares =
      tabulated(kMeasurementCount, [](double t) { return (t - 0.5) * (t - 0.5); });
  return std::accumulate(squares.begin(), squares.end(), 0.0);
}

TEST(StandardErrors, AreThoseOfLinearRegression) {
  const FitStatistics fit = line_fit(variables_from({1, 1}), straight_line).insight().fit.value();
  const double spread = spread_of_abscissae();
  const double variance = fit.chi_square / 18;
  EXPECT_EQ(fit.degrees_of_freedom, 18);
  EXPECT_NEAR(fit.standard_errors[0], std::sqrt(variance * (1.0 / 20 + 0.25 / spread)), 1e-7);
  EXPECT_NEAR(fit.standard_errors[1], std::sqrt(variance / spread), 1e-7);
  EXPECT_NEAR(fit.correlations[0][1], -0.5 / std::sqrt(spread / 20 + 0.25), 1e-6);
}

TEST(StandardErrors, FollowTheSigmasAndTheUnitsOfALogarithmicVariable) {
  std::vector<Variable> variables = variables_from({1, 1e-9});
  variables[1].logarithmic = true;
  const auto model = [](const Point& x, double t) { return x[0] + 1e9 * x[1] * t; };
  const FitStatistics fit =
      line_fit(variables, model, 1, std::vector(kMeasurementCount, 0.5)).insight().fit.value();
  EXPECT_FALSE(fit.is_scaled);
  EXPECT_NEAR(1e9 * fit.standard_errors[1], 0.5 / std::sqrt(spread_of_abscissae()), 1e-3);
}

TEST(StandardErrors, AreNotGivenForParametersThatTheDataCannotTellApart) {
  using Model = double (*)(const Point&, double);
  const std::vector<Model> models = {
      [](const Point& x, double t) { return x[0] + x[1] * x[2] * t; },
      [](const Point& x, double t) { return x[0] + (x[1] + x[2]) * t; },
      [](const Point& x, double t) { return in_six_digits(x[0] + x[1] / x[2] * t); }};
  for (const Model model : models) {
    for (const double scatter : {0.0, 1.0}) {
      const InsightWithFit insight =
          line_fit(variables_from({1, 1.3, 0.9}), model, scatter).insight();
      EXPECT_THAT(insight.fit->undetermined, ElementsAre(1, 2))
          << ::testing::PrintToString(insight.omissions);
      EXPECT_THAT(insight.fit->standard_errors,
                  ElementsAre(::testing::Ge(0), ::testing::IsNan(), ::testing::IsNan()));
    }
  }
}

TEST(KnownFormulas, AFitOfRoundedValuesSeldomLingersInALevelValley) {
  const auto model = [](const Point& x, double t) { return in_six_digits(x[0] + x[1] / x[2] * t); };
  int lingering = 0;
  for (int k = 0; k <= 20; ++k) {
    // Most searches take 25 to 60 simulations.
    const FormulaSearch search = line_fit(variables_from({1 + 1e-3 * k, 1.3, 0.9}), model);
    if (search.summary.evaluations.size() > 100) ++lingering;
  }
  EXPECT_LE(lingering, 2);
}

TEST(KnownFormulas, ARestartThatConvergesOnTheLevelOfAStallSettlesIt) {
  // Without this, the first search from these starts stalls at what rounding makes the best design.
  const Settings settings{
      .parameters = std::make_shared<Parameters>(Parameters{.keep_verdict_under_probes = false})};
  const Fit fit{.name = "y", .measured = tabulated(kMeasurementCount, [](double t) {
                               return 2 + 3 * t + scatter_at(t);
                             })};
  const auto simulate = [](const Point& x) {
    const auto line = [&](double t) { return in_six_digits(x[0] + x[1] / x[2] * t); };
    return SimulationResult{.lists = {{"y", tabulated(kMeasurementCount, line)}}};
  };
  for (const int k : {106, 182, 233}) {
    const Formulation formulation(
        {.variables = variables_from({1 + 1e-3 * k, 1.3, 0.9}), .fits = {fit}}, settings);
    EXPECT_EQ(optimize(formulation, simulate, settings).stop.reason, StopReason::kConverged) << k;
  }
}

TEST(StandardErrors, AreNotGivenForAParameterAtABoundOrWithoutEffect) {
  std::vector<Variable> variables = variables_from({1, 1, 1, 1});
  variables[1].upper = 2.5;
  variables[3].lower = variables[3].upper = 1;
  const FitStatistics fit = line_fit(variables, straight_line).insight().fit.value();
  EXPECT_THAT(fit.at_limits, ElementsAre(1));
  EXPECT_THAT(fit.undetermined, ElementsAre(2));
  EXPECT_EQ(fit.degrees_of_freedom, 17);
  EXPECT_THAT(fit.standard_errors,
              ElementsAre(DoubleNear(std::sqrt(fit.chi_square / 17 / 20), 1e-6), ::testing::IsNan(),
                          ::testing::IsNan(), ::testing::IsNan()));
}

TEST(StandardErrors, AreNotGivenWhereOneOfTwoTiedParametersHasDriftedToABound) {
  ProblemStatement statement{
      .variables = variables_from({2, 0, 3}),
      .fits = {{.name = "y", .measured = {2.1, 3.3, 5.1}, .sigma = {1, 1, 1}}}};
  statement.variables[1].lower = 0;
  const Formulation formulation(statement, {});
  std::vector<Evaluation> history;
  for (const Point& x : std::vector<Point>{{2, 0, 3},
                                           {2.2, 0, 3},
                                           {2, 0.1, 3},
                                           {2, 0, 3.3},
                                           {1.9, 0.2, 2.5},
                                           {2.4, 0.3, 3.1},
                                           {1.7, 0.1, 2.8}}) {
    const auto line = tabulated(3, [&](double t) { return x[0] + (x[1] + x[2]) * t; });
    history.push_back(
        {x, Outcome::kSucceeded, std::get<Responses>(formulation.responses(x, {}, {{"y", line}}))});
  }
  const InsightWithFit insight = explain_with_fit(formulation.problem(), {}, history);
  ASSERT_EQ(insight.best, 0);
  EXPECT_THAT(insight.fit->undetermined, ElementsAre(1, 2));
}

TEST(StandardErrors, AreGivenForAParameterJustInsideAWideRange) {
  std::vector<Variable> variables = variables_from({1, 5000});
  variables[1].lower = 0;
  const FitStatistics fit = line_fit(variables, straight_line).insight().fit.value();
  EXPECT_THAT(fit.at_limits, ::testing::IsEmpty());
  EXPECT_NEAR(fit.standard_errors[1], std::sqrt(fit.chi_square / 18 / spread_of_abscissae()), 1e-5);
}

std::vector<double> decay_residuals(const Point& x) {
  return tabulated(12, [&](double t) {
    return x[0] * std::exp(-x[1] * t) - 3 * std::exp(-2 * t) - scatter_at(t);
  });
}

TEST(LeastSquares, NeedsFewerSimulationsThanItsSumDoes) {
  const auto damped_wave = [](const Point& x) {
    return tabulated(30, [&](double t) {
      return x[0] * std::exp(-x[1] * t) * std::cos(x[2] * t + x[3]) -
             3 * std::exp(-2 * t) * std::cos(6 * t + 1) - scatter_at(t);
    });
  };
  const std::vector<Variable> variables = {
      {.start = 1}, {.start = 1}, {.start = 5}, {.start = 0.5}};
  const LeastSquaresSummary fit = least_squares(variables, damped_wave);
  const Summary of_sum = minimize({.variables = variables}, [&](const Point& x) {
    const std::vector<double> r = damped_wave(x);
    return Responses{std::inner_product(r.begin(), r.end(), r.begin(), 0.0)};
  });
  const double least = of_sum.evaluations[of_sum.best.value()].responses.objective;
  EXPECT_LE(fit.statistics->chi_square, least * (1 + 1e-8));
  EXPECT_LT(fit.evaluations.size(), 0.7 * static_cast<double>(of_sum.evaluations.size()));
}

TEST(LeastSquares, GivesNoStandardErrorsShortOfTheMinimum) {
  const LeastSquaresSummary fit =
      least_squares(variables_from({0.1, 0.1}), decay_residuals, {}, {.max_evaluations = 5});
  EXPECT_THAT(fit.statistics->standard_errors, ::testing::Each(::testing::IsNan()));
  EXPECT_THAT(fit.omissions, ::testing::Contains(HasSubstr("standard errors are left out")));
}

TEST(LeastSquares, AWarmStartCarriesTheCurvatureOfEachResidual) {
  const Formulation formulation({.variables = variables_from({1, 1}), .objective = "sum(r^2)"}, {});
  const Summary summary = optimize(formulation, [](const Point& x) {
    return SimulationResult{.lists = {{"r", {x[0] * x[1] - 6, x[0] - 2}}}};
  });
  const WarmStart warm_start = make_warm_start(formulation.problem(), {}, summary.evaluations);
  EXPECT_THAT(warm_start.output_hessians.at("r[0]"),
              ElementsAre(DoubleNear(0, 0.01), DoubleNear(1, 0.01), DoubleNear(1, 0.01),
                          DoubleNear(0, 0.01)));
}

}  // namespace
}  // namespace sextant
