// What is special to fd-sqp.
#include <gmock/gmock.h>

#include "core/src/methods/fd_sqp/hessian.h"
#include "core/src/subproblem/linearization.h"
#include "tests/core/methods/quality.h"

namespace sextant::fd_sqp {
namespace {

using testing::best_in;
using ::testing::DoubleNear;
using testing::from;
using ::testing::HasSubstr;
using testing::MethodQuality;
using ::testing::Pointwise;
using testing::Scenario;

TEST(FdSqp, SolvesThePapersSampleInNoMoreEvaluations) {
  const Scenario sample =
      Scenario(
          "6*x1^2 + 9*x2^2 - 3*x3^2 - x4^2 - 4*x1*x2 - 6*x1*x3 - 8*x1*x4 + 2*x2*x3 + 4*x2*x4 - "
          "6*x3*x4",
          std::vector(4, from(1, 0)), {"x1^2 == 0", "x2 + x3 <= 0.8", "exp(x3) - 1 - x4 <= 0"})
          .keep(1, {1, 1, 1, 1}, 1);
  // The paper's own tolerance, and about the violation that it reports.
  const Summary summary =
      sample.solve({.method = "fd-sqp", .tolerance = 1e-6, .feasibility = 4e-16});
  EXPECT_EQ(summary.stop.reason, StopReason::kConverged);
  EXPECT_THAT(best_in(summary).point,
              Pointwise(DoubleNear(1e-6), {0.0, 0.0, 0.4428544, 0.5571456}));
  EXPECT_LE(summary.evaluations.size(), 437U);
  RecordProperty("evaluations", static_cast<int>(summary.evaluations.size()));
}

TEST(FdSqp, ReportsTheMultipliersAndTheResidual) {
  const Summary summary = testing::hs71().solve({.method = "fd-sqp", .tolerance = 1e-6});
  EXPECT_THAT(summary.stop.explanation, HasSubstr("relative residual is"));
  EXPECT_THAT(summary.stop.explanation, HasSubstr("0.5523 for c1 and -0.1615 for c2"));
}

TEST(FdSqp, TakesAllDifferencesInOneRound) {
  const Scenario scenario = testing::hs71();
  const auto method = make_method(scenario.problem, {.method = "fd-sqp", .noise = 0.0});
  const Point start = starting_point(scenario.problem);
  const std::vector<Evaluation> history = {{start, Outcome::kSucceeded, *scenario.simulate(start)}};
  EXPECT_EQ(method->propose(history, "", 20).points.size(), 8U);
}

TEST(FdSqp, FitsItsStepsToNoiseThatNobodyStated) {
  const Scenario noisy = Scenario("(x1 - 1)^2 + (x2 - x1 - 1)^2 + 1", {from(3), from(-2)})
                             .distort([](const Point& x, std::optional<Responses>& responses) {
                               responses->objective += 1e-5 * testing::jitter(x);
                             });
  EXPECT_THAT(best_in(noisy.solve({.method = "fd-sqp"})).point,
              Pointwise(DoubleNear(0.01), {1.0, 2.0}));
}

TEST(FdSqp, TellsAStationaryViolationFromAKink) {
  const Settings settings{.method = "fd-sqp"};
  const MinimizeOptions ample{.max_evaluations = 2000};
  const Scenario contradiction("x1^2 + x2^2", {from(0.3), from(0.6)}, {"x1 >= 1", "x1 <= 0"});
  EXPECT_EQ(contradiction.solve(settings, ample).stop.reason, StopReason::kInfeasible);
  const Scenario kink("max(x1, -3*x1)", {from(0)});
  EXPECT_THAT(kink.solve(settings, ample).stop.explanation,
              HasSubstr("No step improves on the start"));
}

TEST(Psb, MeetsTheSecantEquationAndStaysSymmetric) {
  const Vector step{{1.0, 2.0, -1.0}};
  const Vector change{{0.5, -1.0, 4.0}};
  const Matrix updated = psb_update(Matrix::Identity(3, 3), step, change);
  EXPECT_TRUE(product(updated, step).isApprox(change));
  EXPECT_TRUE(updated.isApprox(updated.transpose()));
}

TEST(ConvexProjection, DropsCurvatureAcrossTheConstraintsAndShiftsTheRest) {
  const Matrix hessian = Vector{{-9.0, -1.0, 4.0}}.asDiagonal();
  const Matrix repeated{{1.0, 2.0}, {0.0, 0.0}, {0.0, 0.0}};
  EXPECT_TRUE(convex_projection(hessian, repeated).values.isApprox(Vector{{0.0, 1.0, 5.0}}));
}

TEST(CelisDennisTapia, TradesViolationsThatByrdAndOmojokunKeep) {
  // Both constraints ask for a step of 3 along their axis, and the objective falls along the first.
  const Linearization local{
      .gradient = Vector{{-1.0, 0.0}},
      .constraints = {Matrix::Identity(2, 2), Vector{{3.0, 3.0}}, Vector{{3.0, 3.0}}},
      .limits = {Matrix(2, 0)}};
  const Vector restoration = restoration_step(local, 0.8);
  EXPECT_NEAR(restoration.norm(), 0.8, 0.03);
  EXPECT_TRUE(
      byrd_omojokun_step(local, Matrix::Zero(2, 2), restoration, 1.0).isApprox(restoration, 1e-6));

  const Vector step =
      celis_dennis_tapia_step(local, {Vector::Zero(2), Matrix::Identity(2, 2)}, restoration, 1.0);
  EXPECT_LE(step.norm(), 1.0);
  EXPECT_LE(local.violation(step), local.violation(restoration));
  EXPECT_GT(step[0], 0.9);
}

INSTANTIATE_TEST_SUITE_P(FdSqp, MethodQuality, ::testing::Values("fd-sqp"),
                         testing::method_test_name);

}  // namespace
}  // namespace sextant::fd_sqp
