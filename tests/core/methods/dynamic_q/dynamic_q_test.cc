// What is special to dynamic-q.
#include <gmock/gmock.h>

#include "core/src/methods/dynamic_q/leap_frog.h"
#include "core/src/methods/dynamic_q/spherical_program.h"
#include "tests/core/methods/quality.h"

namespace sextant::dynamic_q {
namespace {

using testing::best_in;
using ::testing::DoubleNear;
using testing::from;
using testing::MethodQuality;
using ::testing::Pointwise;
using testing::Scenario;

TEST(LeapFrog, FollowsACurvedValleyWithGradientsAlone) {
  const auto banana = [](const Vector& x, Vector& gradient) {
    const double gap = x[1] - x[0] * x[0];
    gradient << -400.0 * x[0] * gap + 2.0 * (x[0] - 1.0), 200.0 * gap;
  };
  EXPECT_TRUE(leap_frog(banana, Vector{{-1.2, 1.0}}, 1e3, 1e-8).isApprox(Vector{{1.0, 1.0}}, 1e-6));
}

/// Minimize -d1 - d2 with |d|^2 between the limits.
SphericalProgram ring(double lower, double upper, double move_limit) {
  return {.slopes = Matrix{{-1.0, 0.0}, {-1.0, 0.0}},
          .curvatures = Vector{{0.0, 2.0}},
          .lower = Vector{{lower}},
          .upper = Vector{{upper}},
          .lowest_step = Vector::Constant(2, -kInfinity),
          .highest_step = Vector{{kInfinity, 0.6}},
          .move_limit = move_limit};
}

TEST(LfopC, EndsExactlyOnTheActiveConstraints) {
  EXPECT_TRUE(solve(ring(-kInfinity, 1.0, 2.0)).isApprox(Vector{{0.8, 0.6}}, 1e-9));
}

TEST(LfopC, CompromisesWithinTheMoveLimitWhereNothingIsFeasible) {
  const Vector step = solve(ring(9.0, kInfinity, 0.5));
  EXPECT_NEAR(step.norm(), 0.5, 1e-9);
  EXPECT_GT(step.sum(), 0.0);
}

TEST(DynamicQ, TakesAPointAndItsDifferencesInOneRound) {
  const Summary summary =
      testing::hs71().solve({.method = "dynamic-q", .noise = 0.0}, {.batch = 5});
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_NEAR(best_in(summary).responses.objective, testing::kHs71Minimum, 2e-3);
  EXPECT_EQ(summary.evaluations.size(), 5U * summary.rounds);
}

TEST(DynamicQ, SolvesAThousandVariablesFromACheckpointThatDoesNotGrowQuadratically) {
  constexpr int kSize = 1000;
  const Problem problem{.variables = std::vector(kSize, from(1, -2, 2)),
                        .constraints = {{"ball", -kInfinity, 250}}};
  const auto simulate = [](const Point& x) {
    const Vector vector = Vector::Map(x.data(), kSize);
    return Responses{(vector.array() - 1.5).square().sum(), {vector.squaredNorm()}};
  };
  const Settings settings{.method = "dynamic-q", .initial_radius = 30.0};
  const Summary summary = minimize(problem, simulate, settings, {.batch = kSize + 1});
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_THAT(best_in(summary).point, ::testing::Each(DoubleNear(0.5, 1e-3)));
  const History first = History(summary.evaluations).first(kSize + 1);
  EXPECT_LT(make_method(problem, settings)->propose(first, "", 1).checkpoint.size(), 30U * kSize);
}

TEST(DynamicQ, DoesNotTakeOutputsOfSixDigitsForFlat) {
  const Scenario printed = Scenario("(x1 - 1)^2 + (x2 - 2)^2 + 1", {from(3), from(-2)})
                               .distort([](const Point&, std::optional<Responses>& responses) {
                                 responses->objective =
                                     std::round(1e4 * responses->objective) / 1e4;
                               });
  EXPECT_THAT(best_in(printed.solve({.method = "dynamic-q"})).point,
              Pointwise(DoubleNear(0.03), {1.0, 2.0}));
}

INSTANTIATE_TEST_SUITE_P(DynamicQ, MethodQuality, ::testing::Values("dynamic-q"),
                         testing::method_test_name);

}  // namespace
}  // namespace sextant::dynamic_q
