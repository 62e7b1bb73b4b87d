#include "sextant/front.h"

#include <gmock/gmock.h>

#include "sextant/optimize.h"
#include "tests/core/searches/scenarios.h"

namespace sextant::testing {
namespace {

using Pair = std::array<double, 2>;

std::vector<Pair> pairs_of(const Summary& summary) {
  std::vector<Pair> pairs;
  for (const std::size_t i : summary.front) {
    const Responses& responses = summary.evaluations[i].responses;
    pairs.push_back({responses.objective, responses.second_objective});
  }
  return pairs;
}

/// The distances between neighbours as shares of the front's extent, the longest first.
std::vector<double> gaps_of(const std::vector<Pair>& front) {
  std::vector<double> gaps;
  for (std::size_t k = 1; k < front.size(); ++k) {
    const auto side = [&](int j) {
      return (front[k][j] - front[k - 1][j]) / (front.back()[j] - front.front()[j]);
    };
    gaps.push_back(std::hypot(side(0), side(1)));
  }
  std::ranges::sort(gaps, std::greater());
  return gaps;
}

void expect_front_of_two_bowls(const Summary& summary, double error, double widest_gap) {
  const std::vector<Pair> front = pairs_of(summary);
  ASSERT_GT(front.size(), 20);
  EXPECT_EQ(summary.front.front(), summary.best);
  EXPECT_NEAR(front.front()[0], 0, error);
  EXPECT_NEAR(front.back()[1], 0, error);
  for (const std::size_t i : summary.front) {
    const double off_axis = summary.evaluations[i].point[1];
    EXPECT_LT(off_axis * off_axis, error) << "evaluation " << i;
  }
  EXPECT_LT(gaps_of(front).front(), widest_gap);
}

TEST(Front, IsCoveredEvenlyFromEndToEnd) {
  for (const int batch : {1, 3, 16}) {
    const Summary summary = two_bowls().solve({}, {.max_evaluations = 600, .batch = batch});
    EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
    expect_front_of_two_bowls(summary, 0.01, 0.035);
  }
}

TEST(Front, NeedsNoBounds) {
  Scenario scenario = two_bowls();
  scenario.problem.variables = {{"x1", 0.7}, {"x2", 1.1}};
  expect_front_of_two_bowls(scenario.solve(), 0.01, 0.035);
}

TEST(Front, CopesWithNoiseAndFailures) {
  for (const Scenario& each : {with_noise(two_bowls(), 1e-4), with_failures(two_bowls())})
    expect_front_of_two_bowls(each.solve(), 0.03, 0.06);
}

TEST(Front, AConcaveOneOnAnEqualityIsFoundToo) {
  const Scenario circle =
      with_second_objective({"x1", {from(0.5, 0, 1), from(0.5, 0, 1)}, {"x1^2 + x2^2 == 1"}}, "x2");
  const std::vector<Pair> front = pairs_of(circle.solve({}, {.max_evaluations = 600}));
  ASSERT_GT(front.size(), 20);
  for (const auto& [first, second] : front) EXPECT_NEAR(std::hypot(first, second), 1, 1e-4);
  EXPECT_LT(gaps_of(front).front(), 0.035);
}

TEST(Front, ABreakIsTheOnlyLargeGap) {
  const Scenario scenario = with_second_objective(
      {"x1 + x2^2", {from(0.1, 0, 1), from(0.5, -1, 1)}, {"(x1 - 0.5)^2 >= 0.04"}},
      "1 - x1 + x2^2");
  const Summary summary = scenario.solve();
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
  const std::vector<double> gaps = gaps_of(pairs_of(summary));
  EXPECT_NEAR(gaps.at(0), 0.4 * std::sqrt(2), 0.04);
  EXPECT_LT(gaps.at(1), 0.035);
}

TEST(Front, HasEachAllowedValueThatIsNotDominated) {
  const Scenario scenario = with_second_objective(
      {"x1 + (x2 - 0.1*x1)^2", {whole(4, 1, 7), from(1, -2, 2)}}, "12/x1 + (x2 - 0.1*x1)^2");
  const Summary summary = scenario.solve({}, {.max_evaluations = 600});
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
  const std::vector<Pair> front = pairs_of(summary);
  ASSERT_EQ(front.size(), 7);
  for (std::size_t k = 0; k < front.size(); ++k) EXPECT_NEAR(front[k][0], 1.0 + k, 0.01);
}

TEST(Front, ManyDesignsAtOneDiscreteValueDoNotBlindTheModelsToTheOthers) {
  const Scenario scenario = with_second_objective(
      {"3*(x1 - 2)^2 + (x2 - 2)^2 + (x3 - x1)^2", {whole(2, 0, 5), from(2, 0, 5), from(2, 0, 5)}},
      "3*(x1 - 2.2)^2 + (x2 - 2.3)^2 + (x3 - x1 - 0.2)^2");
  const Summary summary = scenario.solve({}, {.batch = 8});
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
  EXPECT_LT(gaps_of(pairs_of(summary)).at(0), 0.035);
}

TEST(Front, AGlobalSearchFindsABetterOneInAnotherValley) {
  const std::string valleys = "(x2^2 - 4)^2/4 + 0.2*x2";
  const Scenario scenario = with_second_objective(
      {"x1 + " + valleys, {from(0.5, 0, 1), from(2, -3, 3)}}, "1 - x1 + " + valleys);
  const Summary summary = scenario.solve(global_search(), {.max_evaluations = 900});
  ASSERT_GT(summary.front.size(), 20);
  for (const std::size_t i : summary.front)
    EXPECT_NEAR(summary.evaluations[i].point[1], -2.02, 0.1);
}

TEST(Front, ObjectivesThatDoNotConflictGiveOneDesign) {
  const Scenario scenario =
      with_second_objective({"x1 + x2", {from(2, 1, 3), from(2, 1, 3)}}, "x1*x2");
  const Summary summary = scenario.solve();
  EXPECT_THAT(pairs_of(summary), ::testing::ElementsAre(Pair{2, 1}));
  EXPECT_THAT(summary.stop.explanation, ::testing::HasSubstr("best in both"));
}

TEST(Front, FormulasKeepTheirSignsAndTheirKinks) {
  const Formulation formulation({.variables = {{"x", 0.3, 0, 1}, {"y", 0.9, -1, 1}},
                                 .objective = "-max(a, b)",
                                 .maximize = true,
                                 .second_objective = "x - abs(a - b)",
                                 .maximize_second = true},
                                {});
  const Summary summary = optimize(formulation, [](const Point& at) {
    return SimulationResult{.numbers = {{"a", at[0] + at[1] - 0.2}, {"b", at[0] - at[1] + 0.2}}};
  });
  ASSERT_GT(summary.front.size(), 20);
  for (const auto& [first, second] : pairs_of(summary))
    EXPECT_NEAR(formulation.stated_objective(first), -formulation.stated_second_objective(second),
                2e-3);
  EXPECT_LT(gaps_of(pairs_of(summary)).front(), 0.035);
}

TEST(Front, ListsNeitherDominatedNorInfeasibleDesigns) {
  const Problem problem{
      .variables = {{"x"}}, .constraints = {{"c", -kInfinity, 0}}, .has_second_objective = true};
  std::vector<Evaluation> history;
  for (const auto& [first, second, limited] :
       std::vector<std::array<double, 3>>{{2, 2, 0},
                                          {1, 5, 0},
                                          {3, 3, 0},
                                          {0, 0, 1},
                                          {1, 4, 0},
                                          {4, 1, 0},
                                          {2, 1e20, 0},
                                          {2.0001, 1.9999, 0}}) {
    history.push_back({{0},
                       Outcome::kSucceeded,
                       {.objective = first, .constraints = {limited}, .second_objective = second}});
  }
  EXPECT_THAT(front_of(problem, {}, history), ::testing::ElementsAre(4, 0, 5));
  EXPECT_EQ(best_of(problem, {}, history), 4);
}

}  // namespace
}  // namespace sextant::testing
