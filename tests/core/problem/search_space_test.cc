// The search coordinates under bounds and linear constraints.
#include <gmock/gmock.h>

#include "core/src/problem/search_space.h"
#include "tests/core/generators.h"
#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

TEST(SearchSpace, GivesOnlyPointsThatKeepBoundsAndLinearConstraints) {
  check_property(200, [](Random& random) {
    const Index dimension = between(1, 6);
    Scenario scenario("0", {});
    Point inside;
    for (Index i = 0; i < dimension; ++i) {
      inside.push_back(random.normal());
      scenario.problem.variables.push_back(
          from(3.0 * random.normal(), inside[i] - random.uniform(), inside[i] + 2.0));
    }
    for (Index row = between(1, 5); row > 0; --row) {
      const Vector normal = normal_matrix(dimension, 1, random);
      const double value = normal.dot(Eigen::Map<Vector>(inside.data(), dimension));
      const double slack = row == 2 ? 0.0 : 0.01 + random.uniform();
      scenario.keep(value - slack, {normal.begin(), normal.end()}, value + slack);
    }
    const SearchSpace space(scenario.problem);
    scenario.expect_admissible(space.start());
    const Point point = space.point(5.0 * normal_matrix(space.dimension(), 1, random));
    scenario.expect_admissible(point);
    const Point again = space.point(space.coordinates(point).value());
    for (Index i = 0; i < dimension; ++i) RC_ASSERT(std::abs(again[i] - point[i]) < 1e-9);
  });
}

TEST(SearchSpace, TakesOpposedInequalitiesForAnEquality) {
  Scenario scenario("(x1 - 3)^2 + x2^2", {from(0), from(0)});
  scenario.problem.constraints = {{"a", 1, kInfinity, {}, LinearForm{{1, 1}}},
                                  {"b", -kInfinity, 1, {}, LinearForm{{1, 1}}}};
  EXPECT_EQ(SearchSpace(scenario.problem).dimension(), 1);
  EXPECT_NEAR(starting_point(scenario.problem)[0], 0.5, 1e-12);
}

}  // namespace
}  // namespace sextant::testing
