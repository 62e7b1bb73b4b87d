// What is said of a finished campaign, against analytic values.
#include "sextant/insight.h"

#include <gmock/gmock.h>

#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::Each;
using ::testing::HasSubstr;
using ::testing::IsNan;
using ::testing::Pointwise;

Insight insight_after(const Scenario& scenario, const MinimizeOptions& options = {}) {
  return explain(scenario.problem, {}, scenario.solve({}, options).evaluations);
}

TEST(Insight, GivesTheMultipliersAndSlopesOfHs71) {
  const Insight insight = insight_after(hs71(), {.batch = 6});
  ASSERT_EQ(insight.active.size(), 3);
  EXPECT_EQ(insight.active[0].side, ActiveLimit::Side::kLower);
  EXPECT_NEAR(insight.active[0].multiplier.value(), 0.552294, 5e-3);
  EXPECT_EQ(insight.active[1].side, ActiveLimit::Side::kEqual);
  EXPECT_NEAR(insight.active[1].multiplier.value(), -0.161469, 5e-3);
  EXPECT_TRUE(insight.active[2].is_bound);
  EXPECT_NEAR(insight.active[2].multiplier.value(), 1.087871, 2e-2);
  EXPECT_THAT(insight.quantities[0].slopes,
              Pointwise(DoubleNear(0.05), Point{14.5723, 1.3794, 2.3794, 9.5641}));
  EXPECT_LT(insight.expected_gain.value(), 1e-3);
}

TEST(Insight, ExpectsTheGainThatIsLeftInHs71) {
  // One search is cut short, and one converges.
  for (const int budget : {24, 600}) {
    const Summary summary = hs71().solve({}, {.max_evaluations = budget, .batch = 6});
    const Responses& best = best_in(summary).responses;
    // A design may keep a violation within the tolerance, which lowers the minimum by its
    // multiplier.
    const double minimum = kHs71Minimum + 0.552294 * std::min(0.0, best.constraints[0] - 25) -
                           0.161469 * std::max(0.0, best.constraints[1] - 40);
    const double left = best.objective - minimum;
    EXPECT_NEAR(explain(hs71().problem, {}, summary.evaluations).expected_gain.value(), left,
                0.02 * left)
        << budget;
  }
}

TEST(Insight, SpeaksInTheUsersUnitsAlsoOfLinearConstraintsAndFurtherOutputs) {
  // With the limit b, the least objective is (3000 - b)^2 / 2.
  const Scenario scenario = Scenario("(x1 - 1000)^2 + (1e6*x2 - 2000)^2", {from(100), from(1e-4)})
                                .keep(-kInfinity, {1, 1e6}, 2000);
  const auto history = scenario.solve({}, {.batch = 4}).evaluations;
  std::vector<std::vector<double>> further = {{}, std::vector<double>(history.size(), NAN)};
  for (const Evaluation& each : history) further[0].push_back(each.point[0] * each.point[1]);
  const Insight insight = explain(scenario.problem, {}, history, further);
  ASSERT_EQ(insight.active.size(), 1);
  EXPECT_NEAR(insight.active[0].multiplier.value(), -1000, 1);
  EXPECT_NEAR(insight.quantities[2].slopes[0], 1.5e-3, 1e-5);
  EXPECT_NEAR(insight.quantities[2].slopes[1], 500, 1);
  EXPECT_THAT(insight.quantities[3].slopes, Each(IsNan()));
}

TEST(Insight, ExpectsTheGainThatIsLeft) {
  const Scenario scenario("(x1 - 1.1)^2 + (x2 - 1)^2", {from(1), from(1)});
  std::vector<Evaluation> history;
  for (int i = 0; i < 12; ++i) {
    const Point point =
        i == 0 ? Point{1, 1}
               : Point{1.1 + 0.3 * std::cos(i), 1 + 0.2 * std::sin(i) + 0.03 * jitter({1.0 * i})};
    history.push_back({point, Outcome::kSucceeded, *scenario.simulate(point)});
  }
  EXPECT_NEAR(explain(scenario.problem, {}, history).expected_gain.value(), 0.01, 1e-4);
}

TEST(Insight, EstimatesTheNoise) {
  Scenario scenario("(x1 - 2)^2 + (x2 - x1)^2", {from(1), from(1)});
  scenario.distort([](const Point& x, std::optional<Responses>& responses) {
    responses->objective += 1e-3 * jitter(x);
  });
  EXPECT_NEAR(insight_after(scenario, {.batch = 8}).quantities[0].noise.value(),
              1e-3 / std::sqrt(3.0), 3e-4);
}

TEST(Insight, LeavesOutWhatTheEvaluationsDoNotSupportAndSaysWhy) {
  const Insight early = insight_after(hs71(), {.max_evaluations = 3});
  EXPECT_TRUE(early.quantities.empty());
  EXPECT_THAT(early.omissions.at(0), HasSubstr("too few"));

  const Insight repeated =
      insight_after({"x1 + x2", {from(2), from(0)}, {"x1^2 + x2^2 == 2", "3*(x1^2 + x2^2) == 6"}});
  ASSERT_EQ(repeated.active.size(), 2);
  EXPECT_FALSE(repeated.active[0].multiplier);
  EXPECT_THAT(repeated.omissions.back(), HasSubstr("c1 and c2"));

  EXPECT_FALSE(explain(hs71().problem, {}, {}).best);
}

TEST(Insight, TheErrorsOfNoisySlopesCoverTheTrueOnes) {
  Scenario scenario("(x1 - 2)^2 + (x2 - x1)^2", {from(1), from(1)});
  scenario.distort([](const Point& x, std::optional<Responses>& responses) {
    responses->objective += 1e-3 * jitter(x);
  });
  const Summary summary = scenario.solve({}, {.batch = 8});
  const LocalBehaviour objective = explain(scenario.problem, {}, summary.evaluations).quantities[0];
  const Point& x = best_in(summary).point;
  EXPECT_NEAR(objective.slopes[1], 2 * (x[1] - x[0]), 4 * objective.slope_errors[1]);
  EXPECT_GT(objective.slope_errors[1], 1e-5);
}

TEST(Insight, NamesAVariableWithoutEffectButNotOneThatAZeroFactorHid) {
  const auto without_effect = [](const std::string& objective) {
    const Scenario scenario(objective, {from(0), from(1)});
    std::vector<Evaluation> history;
    for (int i = 0; i < 14; ++i) {
      const Point point = i < 2 ? Point{0, 1.0 + i} : Point{1 + std::cos(i), 2 + std::sin(2.3 * i)};
      history.push_back({point, Outcome::kSucceeded, *scenario.simulate(point)});
    }
    return explain(scenario.problem, {}, history).variables_without_effect;
  };
  EXPECT_THAT(without_effect("(x1 - 1)^2"), ::testing::ElementsAre(1));
  EXPECT_THAT(without_effect("(x1 - 1)^2 + x1*(x2 - 2)^2"), ::testing::IsEmpty());
}

TEST(Insight, GivesSlopesButNoGainAtTheEdgeOfAFlagOrOfFailures) {
  for (const bool fails : {false, true}) {
    Problem problem = Scenario("x1", {from(4), from(1)}).problem;
    problem.constraints.push_back({.name = "flag", .upper = 0});
    std::vector<Evaluation> history;
    for (int i = 0; i < 24; ++i) {
      const Point x = {5.8 + 0.4 * std::cos(i), 2 + 0.4 * std::sin(2.3 * i)};
      const bool is_beyond = x[0] > 6;
      history.push_back({x,
                         is_beyond && fails ? Outcome::kFailed : Outcome::kSucceeded,
                         {std::pow(x[0] - 8, 2) + std::pow(x[1] - 3, 2), {is_beyond ? 1.0 : 0.0}}});
    }
    const Insight insight = explain(problem, {}, history);
    EXPECT_NEAR(insight.quantities.at(0).slopes[0], 2 * (history[*insight.best].point[0] - 8),
                0.05);
    EXPECT_TRUE(insight.active.empty());
    EXPECT_FALSE(insight.expected_gain) << fails;
  }
}

TEST(Insight, TakesNoSlopeOfZeroFromPointsTooCloseForTheDigits) {
  const Problem problem = Scenario("x1", {from(1, 1, 9), from(1)}).problem;
  std::vector<Evaluation> history;
  for (int i = 0; i < 60; ++i) {
    const double reach = i < 50 ? 1e-7 : 0.5;
    const Point x = {1 + reach * (1 - std::cos(i)), 1 + reach * std::sin(2.3 * i)};
    const double objective = std::round(1e3 * (x[0] + std::pow(x[1] - 1, 2))) / 1e3;
    history.push_back({x, Outcome::kSucceeded, {objective}});
  }
  const Insight insight = explain(problem, {}, history);
  // The true slope is 1, but the 50 nearest designs all give the same three decimals.
  EXPECT_THAT(insight.quantities.at(0).slopes, Each(IsNan()));
  EXPECT_FALSE(insight.active.at(0).multiplier);
  EXPECT_THAT(insight.omissions, ::testing::ElementsAre(HasSubstr("too few digits")));
}

}  // namespace
}  // namespace sextant::testing
