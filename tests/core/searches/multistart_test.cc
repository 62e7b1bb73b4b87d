#include <gmock/gmock.h>

#include "tests/core/searches/scenarios.h"

namespace sextant::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<Point> optima_of(const Summary& summary) {
  std::vector<Point> points;
  points.reserve(summary.optima.size());
  for (const Optimum& each : summary.optima)
    points.push_back(summary.evaluations[each.index].point);
  return points;
}

auto near_point(double first, double second, double error = 0.02) {
  return ElementsAre(DoubleNear(first, error), DoubleNear(second, error));
}

TEST(GlobalSearch, ListsEachOptimumOnceAndTheBestFirst) {
  for (const int batch : {1, 16}) {
    const Summary summary =
        four_valleys().solve(global_search(), {.max_evaluations = 2000, .batch = batch});
    EXPECT_THAT(optima_of(summary), ElementsAre(near_point(-3.78, -3.28), near_point(-2.81, 3.13),
                                                near_point(3.58, -1.85), near_point(3, 2)));
    EXPECT_TRUE(std::ranges::all_of(summary.optima, &Optimum::is_converged));
    EXPECT_EQ(summary.optima.at(0).index, summary.best);
    EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
    EXPECT_THAT(summary.stop.explanation, HasSubstr("4 distinct local optima"));
    EXPECT_THAT(summary.stop.explanation, HasSubstr("A better one may exist"));
  }
}

TEST(GlobalSearch, ADesignOnTheWayIsNotCalledConverged) {
  const Summary summary = four_valleys().solve(global_search(), {.max_evaluations = 6});
  ASSERT_EQ(summary.optima.size(), 1);
  EXPECT_FALSE(summary.optima[0].is_converged);
}

TEST(GlobalSearch, GoesOnFromTheResultsOfALocalSearch) {
  const Summary local = four_valleys().solve();
  EXPECT_THAT(best_in(local).point, near_point(3, 2));
  EXPECT_TRUE(local.optima.empty());
  const Summary global = four_valleys().solve(global_search(), {.earlier = local.evaluations});
  EXPECT_THAT(best_in(global).point, near_point(-3.78, -3.28));
  EXPECT_THAT(optima_of(global), ::testing::Contains(near_point(3, 2)));
}

TEST(GlobalSearch, FindsTheBetterOfTwoFeasibleRegions) {
  const Scenario scenario("x1 + 0.1*x2^2", {from(2.5, -3, 3), from(1, -3, 3)},
                          {"(x1^2 - 4)^2 + x2^2 <= 1"});
  EXPECT_THAT(optima_of(scenario.solve(global_search())),
              ElementsAre(near_point(-std::sqrt(5), 0), near_point(std::sqrt(3), 0)));
}

TEST(GlobalSearch, FindsTheOptimaOnAnEquality) {
  const Scenario scenario("x1*x2 + 0.1*x1", {from(1, -2, 2), from(-0.5, -2, 2)},
                          {"x1^2 + x2^2 == 2"});
  EXPECT_THAT(optima_of(scenario.solve(global_search())),
              ElementsAre(near_point(-1.02, 0.98), near_point(0.97, -1.03)));
}

TEST(GlobalSearch, CopesWithNoiseFailuresAndWholeNumbers) {
  for (const Scenario& each : {with_noise(four_valleys(), 1e-3), with_failures(four_valleys())})
    EXPECT_THAT(best_in(each.solve(global_search())).point, near_point(-3.78, -3.28));
  const Scenario mixed("(x1^2 - 49)^2/100 + 0.1*x1 + (x2 - 0.1*x1)^2",
                       {whole(5, -10, 10), from(0, -2, 2)});
  EXPECT_THAT(optima_of(mixed.solve(global_search())),
              ElementsAre(near_point(-7, -0.7), near_point(7, 0.7)));
}

TEST(GlobalSearch, AValleyThatFewDigitsMakeLevelIsOneOptimum) {
  Scenario scenario(kRosenbrock, {from(0, -2, 2), from(0, -2, 2)});
  scenario.distort([](const Point&, std::optional<Responses>& responses) {
    responses->objective = std::round(10 * responses->objective + 1000) / 10;
  });
  EXPECT_THAT(optima_of(scenario.solve(global_search(), {.max_evaluations = 800})),
              ElementsAre(near_point(1, 1, 0.5)));
}

TEST(GlobalSearch, EndsOnceAFewAllowedValuesAreExhausted) {
  const Scenario scenario("sin(3*x1) + cos(5*x2)", {whole(0, 0, 2), whole(0, 0, 2)});
  const Summary summary = scenario.solve(global_search());
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged) << summary.stop.explanation;
  EXPECT_THAT(best_in(summary).point, ElementsAre(2, 2));
}

TEST(GlobalSearch, ListsNothingIfNoDesignIsFeasible) {
  const Scenario scenario("x1", {from(0, -2, 2), from(1, -2, 2)}, {"x1^2 + x2^2 <= -1"});
  const Summary summary = scenario.solve(global_search());
  EXPECT_EQ(summary.stop.reason, StopReason::kInfeasible) << summary.stop.explanation;
  EXPECT_TRUE(summary.optima.empty());
}

}  // namespace
}  // namespace sextant::testing
