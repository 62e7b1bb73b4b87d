#include "sextant/nearly_feasible.h"

#include <gmock/gmock.h>

#include "sextant/minimize.h"

namespace sextant {
namespace {

/// Each row is an objective, and then a value for each constraint.
class NearMiss : public ::testing::Test {
 protected:
  using Rows = std::vector<std::vector<double>>;

  [[nodiscard]] static std::vector<Evaluation> evaluations_of(const Rows& rows) {
    std::vector<Evaluation> all;
    for (const std::vector<double>& row : rows) {
      all.push_back({.point = {static_cast<double>(all.size())},
                     .outcome = Outcome::kSucceeded,
                     .responses = {row.front(), {row.begin() + 1, row.end()}}});
    }
    return all;
  }

  [[nodiscard]] std::optional<NearlyFeasible> among(const Rows& rows) const {
    return minimize(problem, [](const Point&) { return std::nullopt; }, settings,
                    {.max_evaluations = 0, .earlier = evaluations_of(rows)})
        .nearly_feasible;
  }

  /// 0 for none, which the first row cannot be in these tests.
  [[nodiscard]] std::size_t row_among(const Rows& rows) const {
    return among(rows).value_or(NearlyFeasible{}).index;
  }

  Problem problem{.variables = {{.name = "x"}}, .constraints = {{.name = "stress", .upper = 200}}};
  Settings settings;
};

TEST_F(NearMiss, NamesTheLimitsThatAreMissedWithTheWorstFirst) {
  problem.constraints.push_back({.name = "buckling", .lower = 1});
  problem.constraints.push_back({.name = "tolerated", .upper = 1});
  const auto near = among({{14.17, 150, 2, 0}, {8.86, 200.1, 0.9987, 1.00001}, {5, 300, 1, 0}});
  ASSERT_TRUE(near);
  EXPECT_EQ(near->index, 1);
  ASSERT_EQ(near->misses.size(), 2);
  EXPECT_EQ(near->misses[0].constraint, 1);
  EXPECT_EQ(near->misses[0].limit, 1);
  EXPECT_NEAR(near->misses[0].amount, 0.0013, 1e-12);
  EXPECT_EQ(near->misses[1].limit, 200);
}

TEST_F(NearMiss, MustJustMissAndGainMoreThanItsMissBuys) {
  EXPECT_EQ(row_among({{100, 150}, {50, 201.9}}), 1);
  EXPECT_EQ(row_among({{100, 150}, {50, 202.1}}), 0);
  EXPECT_EQ(row_among({{100, 200}, {98.5, 201}}), 0);
  EXPECT_EQ(row_among({{100, 200}, {98.5, 200.1}}), 1);
  EXPECT_EQ(row_among({{-100, 200}, {-100.9, 200.1}}), 0);
  EXPECT_EQ(row_among({{100, 150}, {59, 201.8}, {60, 200.1}, {70, 200.1}}), 2);
}

TEST_F(NearMiss, WorthwhileSaysWhatGainIsMarked) {
  settings.worthwhile = Worthwhile{.amount = 0.002, .is_share = true};
  EXPECT_EQ(row_among({{100, 200}, {99.3, 200.1}}), 1);
  settings.worthwhile = Worthwhile{.amount = 20};
  EXPECT_EQ(row_among({{100, 200}, {85, 200.1}}), 0);
}

TEST_F(NearMiss, AnObjectiveThatEndsNearZeroIsMeasuredByItsFall) {
  EXPECT_EQ(row_among({{10, 150}, {1e-5, 200}, {-1e-3, 200.1}}), 0);
  EXPECT_EQ(row_among({{10, 150}, {0, 200}, {-1, 200.1}}), 2);
}

TEST_F(NearMiss, ALimitOfZeroIsMeasuredByTheConstraintsUsualSize) {
  problem.constraints[0].upper = 0;
  EXPECT_EQ(row_among({{100, -5e7}, {50, 1e5}}), 1);
  EXPECT_EQ(row_among({{100, -0.05}, {50, 0.005}}), 0);
  // Neither a start that is far outside, nor one design that is far inside, makes a miss small.
  EXPECT_EQ(row_among({{10, 50}, {100, -0.5}, {50, 0.2}}), 0);
  EXPECT_EQ(row_among({{100, -0.5}, {900, -50}, {50, 0.2}}), 0);
  EXPECT_EQ(row_among({{10, 50}, {120, -0.5}, {100, 0}, {50, 0.002}}), 3);
  problem.constraints[0].lower = 0;
  EXPECT_EQ(row_among({{10, 3}, {100, 0}, {50, -0.002}}), 2);
}

TEST_F(NearMiss, ANarrowRangeIsMeasuredByItsWidth) {
  problem.constraints[0].lower = 198;
  EXPECT_EQ(row_among({{100, 199}, {50, 201}}), 0);
}

TEST_F(NearMiss, IsNeverOutsideTheBoundsOrOffTheAllowedValues) {
  problem.variables[0].upper = 0.5;
  EXPECT_FALSE(among({{100, 150}, {50, 200.1}}));
  problem.variables[0] = {.name = "x", .values = {0, 2}};
  EXPECT_EQ(row_among({{100, 150}, {50, 200.1}, {60, 200.1}}), 2);
}

TEST_F(NearMiss, NeedsAFeasibleDesignAndOneObjective) {
  EXPECT_FALSE(among({}));
  EXPECT_FALSE(among({{100, 200.1}, {50, 200.2}}));
  problem.has_second_objective = true;
  EXPECT_FALSE(among({{100, 150}, {50, 200.1}}));
}

}  // namespace
}  // namespace sextant
