// What is special to mads.
#include <gmock/gmock.h>

#include "core/src/methods/mads/barrier.h"
#include "core/src/methods/mads/box_program.h"
#include "core/src/methods/mads/mesh.h"
#include "tests/core/methods/quality.h"

namespace sextant::mads {
namespace {

using testing::best_in;
using ::testing::DoubleNear;
using testing::from;
using ::testing::HasSubstr;
using testing::MethodQuality;
using ::testing::Pointwise;
using testing::Scenario;

TEST(Poll, IsOrthogonalAndOnTheMeshAndFillsTheFrame) {
  const double frame = 0.125;
  const Matrix offsets = poll_offsets(5, frame, Random(0, 3));
  for (Index i = 0; i < offsets.cols(); i += 2) {
    EXPECT_EQ(offsets.col(i), on_mesh(offsets.col(i), frame));
    EXPECT_EQ(offsets.col(i).lpNorm<Eigen::Infinity>(), frame);
    EXPECT_EQ(offsets.col(i + 1), -offsets.col(i));
    for (Index j = 0; j < i; ++j) EXPECT_NEAR(offsets.col(i).dot(offsets.col(j)), 0.0, 1e-5);
  }
  EXPECT_NE(offsets, poll_offsets(5, frame, Random(0, 4)));
  EXPECT_EQ(mesh_size(frame / 2), mesh_size(frame) / 4);
}

TEST(ProgressiveBarrier, TellsDominatingFromImprovingPoints) {
  // A point is its objective and its violation.
  const Scenario scenario("x1", {from(0), from(0)}, {"x2 <= 0"});
  const std::vector<std::pair<Point, Progress>> points = {
      {{1, 4}, Progress::kNone},       {{0, 3}, Progress::kDominating},
      {{2, 2}, Progress::kImproving},  {{-9, 3}, Progress::kNone},
      {{5, 0}, Progress::kDominating}, {{6, 1}, Progress::kNone},
      {{1, 0}, Progress::kDominating}};
  std::vector<Evaluation> history;
  history.reserve(points.size());
  for (const auto& [point, progress] : points) {
    history.push_back({point, Outcome::kSucceeded, *scenario.simulate(point)});
  }
  const ReducedProblem problem(scenario.problem, {});
  const Oracle oracle(problem, history, 0);
  Barrier barrier;
  for (Index i = 0; i < std::ssize(points); ++i) {
    EXPECT_EQ(barrier.update(oracle, i), points[i].second) << i;
    if (i == 5) {
      EXPECT_EQ(std::pair(barrier.primary(oracle), barrier.secondary(oracle)),
                (std::pair<Index, Index>(2, 4)));
    }
  }
  EXPECT_EQ(barrier.feasible, 6);
  EXPECT_EQ(barrier.infeasible, -1);
}

struct NamedSolver {
  std::string name;
  BoxSolver solve;
};

void PrintTo(const NamedSolver& solver, std::ostream* out) {
  *out << solver.name;
}

class EverySolver : public ::testing::TestWithParam<NamedSolver> {
 protected:
  /// Minimize -3 x1 - 4 x2 within the distance of (0.1, 0), in the box up to `corner`.
  static Vector solve_in_disc(double squared_distance, double corner) {
    return GetParam().solve({{Vector{{0.0, 0.01 - squared_distance}},
                              Matrix{{-3.0, -0.2}, {-4.0, 0.0}},
                              {Matrix::Zero(2, 2), 2.0 * Matrix::Identity(2, 2)}},
                             Vector::Constant(2, -1.0),
                             Vector::Constant(2, corner)});
  }
};

TEST_P(EverySolver, EndsOnACurvedConstraintWhoseMultiplierExceedsTheFirstPenalty) {
  EXPECT_TRUE(solve_in_disc(0.25, 1.0).isApprox(Vector{{0.4, 0.4}}, 1e-4));
}

TEST_P(EverySolver, StartsOutsideAndStaysInTheBox) {
  EXPECT_TRUE(solve_in_disc(0.0025, 1.0).isApprox(Vector{{0.13, 0.04}}, 1e-3));
  EXPECT_TRUE(solve_in_disc(4.0, 0.5).isApprox(Vector{{0.5, 0.5}}, 1e-6));
}

TEST_P(EverySolver, GivesTheLeastViolationWhereNothingIsFeasible) {
  EXPECT_LT((solve_in_disc(-1.0, 1.0) - Vector{{0.1, 0.0}}).norm(), 1e-3);
}

TEST_P(EverySolver, FollowsNegativeCurvatureToTheBox) {
  const BoxProgram saddle{
      {Vector::Zero(1), Matrix{{0.1}, {-0.5}}, {Matrix{{-1.0, 0.0}, {0.0, 2.0}}}},
      Vector::Constant(2, -1.0),
      Vector::Constant(2, 1.0)};
  EXPECT_TRUE(GetParam().solve(saddle).isApprox(Vector{{-1.0, 0.25}}, 1e-6));
}

TEST_P(EverySolver, SavesSimulationsAgainstPollsAlone) {
  const Scenario disc(testing::kRosenbrock, {from(0.5, 0, 1), from(0.5, 0, 1)},
                      {"x1^2 + x2^2 <= 0.8"});
  const auto gap = [&](const Settings& settings) {
    return best_in(disc.solve(settings, {.max_evaluations = 80})).responses.objective - 0.07588358;
  };
  EXPECT_LT(gap({.method = "mads", .subproblem_solver = GetParam().name}), 1e-4);
  EXPECT_GT(gap({.method = "mads", .model_search = false}), 1e-3);
}

INSTANTIATE_TEST_SUITE_P(
    Mads, EverySolver,
    ::testing::Values(NamedSolver{"l1-penalty", solve_by_l1_penalty},
                      NamedSolver{"augmented-lagrangian", solve_by_augmented_lagrangian},
                      NamedSolver{"l1-augmented-lagrangian", solve_by_l1_augmented_lagrangian}),
    [](const auto& each) { return testing::test_name(each.param.name); });

TEST(Mads, ConvergesAcrossKinksAndJumps) {
  // atan2(0, x) is pi for a negative x, else 0.
  const Scenario rough("abs(x1 - 1) + 2*abs(x2 + 0.5) + atan2(0, 1.5 - x1) + atan2(0, -x2)",
                       {from(3), from(2)});
  const Summary summary = rough.solve({.method = "mads"}, {.max_evaluations = 600});
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_THAT(best_in(summary).point, Pointwise(DoubleNear(2e-3), {1.0, -0.5}));
}

TEST(Mads, RefusesAnUnknownSolverWithTheChoices) {
  EXPECT_THAT([] { validate(testing::hs71().problem, {.subproblem_solver = "ipopt"}); },
              ::testing::ThrowsMessage<InvalidProblem>(HasSubstr("l1-penalty")));
}

INSTANTIATE_TEST_SUITE_P(Mads, MethodQuality, ::testing::Values("mads"), testing::method_test_name);

}  // namespace
}  // namespace sextant::mads
