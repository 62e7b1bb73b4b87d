// The parts of the local solver, each alone.
#include <gmock/gmock.h>

#include "core/src/methods/sqpdfo/round_builder.h"
#include "tests/core/scenario.h"

namespace sextant::sqpdfo {
namespace {

using testing::from;
using testing::Scenario;

const Parameters kDefault;

TEST(TrustRegion, FollowsTheStepByHowWellItWasPredicted) {
  const auto radius_after = [](double ratio, double length, bool had_accurate_slopes) {
    TrustRegion region(1.0, 1.0);
    region.after_step(ratio, length, had_accurate_slopes, kDefault);
    return region.radius();
  };
  EXPECT_GT(radius_after(1.0, 1.0, true), radius_after(0.8, 1.0, true));
  EXPECT_GT(radius_after(0.8, 1.0, true), 1.0);
  EXPECT_EQ(radius_after(0.4, 1.0, true), 1.0);
  EXPECT_LT(radius_after(-1.0, 1.0, false), 1.0);
  EXPECT_LT(radius_after(-1.0, 1.0, true), radius_after(-1.0, 1.0, false));
  EXPECT_LT(radius_after(NAN, 1.0, true), 1.0);
  EXPECT_GE(radius_after(1.0, 1e-9, true), 0.5) << "one short step must not collapse it";
}

TEST(TrustRegion, TakesOneBlockedStepForChance) {
  TrustRegion region(1.0, 1.0);
  region.after_blocked_step(1.0, false, kDefault);
  EXPECT_EQ(region.radius(), 1.0);
  region.after_blocked_step(5.0, false, kDefault);
  EXPECT_EQ(region.radius(), 1.0) << "nor does a long one widen it";
  region.after_blocked_step(1.0, false, kDefault);
  EXPECT_LT(region.radius(), 1.0);
  region.after_step(1.0, 0.1, true, kDefault);
  EXPECT_EQ(region.blocked_steps(), 0);
}

TEST(TrustRegion, WidensUpToAUnitButNotAfterPoorSteps) {
  TrustRegion region(0.01, 0.01);
  while (region.widen(kDefault)) {
  }
  EXPECT_THAT(region.radius(), ::testing::AllOf(::testing::Gt(0.3), ::testing::Le(1.0)));
  for (int i = 0; i < 3; ++i) region.after_step(0.0, 1e-3, true, kDefault);
  EXPECT_FALSE(region.widen(kDefault));
  EXPECT_THROW(TrustRegion(0.0, 1.0), std::logic_error);
}

TEST(Metric, ShortensTheAxisThatCurvesMostAndKeepsTheVolume) {
  Metric metric(Vector{{2.0, 2.0}});
  for (int i = 0; i < 100; ++i) metric.follow_curvature(Vector{{1e30, 1.0}}, kDefault);
  EXPECT_THAT(metric.shape()[0], ::testing::AllOf(::testing::Lt(0.1), ::testing::Gt(0.01)));
  EXPECT_NEAR(metric.shape().prod(), 1.0, 1e-12);
  metric.extend_to(Vector{{-5.0, 1.0}});
  EXPECT_EQ(metric.frame_at(Vector::Zero(2)).units, (Vector{{5.0, 2.0}}));
}

TEST(Metric, FollowsAVariableThatHasFallenFarButNotOneAtZeroOrWithAScale) {
  const ReducedProblem problem({.variables = {from(1e10), from(3), {.start = 1e10, .scale = 1e10}}},
                               {});
  Metric metric(Vector::Ones(3));
  metric.follow_design(problem, {2, 0, 2});
  EXPECT_LT(1e10 * metric.units()[0], 1e3);
  EXPECT_EQ(metric.units().tail(2), Vector::Ones(2));
}

TEST(Merit, AChangeCountsBeyondItsShareAndBeyondTheNoise) {
  EXPECT_EQ((Merit{.noise = 1e-9, .size = 50}.negligible(0.5)), 25);
  EXPECT_GT((Merit{.noise = 1, .size = 50}.negligible(1e-4)), 2);
}

/// A history of a scenario, with an iterate at its first design.
struct Designs {
  Designs(const Scenario& scenario, const std::vector<Point>& points)
      : problem(scenario.problem, {}) {
    for (const Point& each : points)
      history.push_back({each, Outcome::kSucceeded, scenario.simulate(each).value()});
  }

  /// The start, and designs 0.01 away in eight directions.
  static Designs around_start(const Scenario& scenario) {
    std::vector<Point> points = {starting_point(scenario.problem)};
    for (int k = 0; k < 8; ++k)
      points.push_back(
          {points[0][0] + 0.01 * std::cos(0.8 * k), points[0][1] + 0.01 * std::sin(0.8 * k)});
    return {scenario, points};
  }

  [[nodiscard]] Observations observations() const { return {problem, history}; }
  [[nodiscard]] std::unique_ptr<const Analysis> analysis(const Observations& seen) const {
    return analyze(seen, iterate, prior_from({}, problem),
                   {false, Vector::Zero(1 + problem.constraint_count())});
  }
  [[nodiscard]] Decision decision() const {
    const Observations seen = observations();
    return decide(*analysis(seen), iterate);
  }

  ReducedProblem problem;
  std::vector<Evaluation> history;
  Iterate iterate{.metric = Metric(Vector::Ones(problem.dimension())), .region = {0.5, 0.5}};
};

TEST(Iterate, JudgesAStepAndItsPredictionUnderTheSamePenalties) {
  // The step did just as predicted: it removed a violation of 1. Its penalty has since been 100.
  Designs designs({"0*x1", {from(0)}, {"x1 >= 1"}}, {{0}, {1}});
  for (const double penalty : {0.01, 100.0}) {
    Iterate iterate = designs.iterate;
    iterate.merit = {Vector::Ones(1), Vector::Constant(1, penalty), 1e-12};
    iterate.steps = {{.index = 1, .length = 0.5, .violation_reductions = Vector::Ones(1)}};
    iterate.take_results(designs.observations(), {});
    EXPECT_EQ(iterate.centre, 1);
    EXPECT_EQ(iterate.region.radius(), kDefault.after_exact_step[0] * 0.5) << penalty;
  }
}

TEST(Iterate, MovesOnlyForAReductionBeyondTheNoise) {
  Designs designs({"x1", {from(0)}}, {{0}, {-0.5}, {-3}, {-2}});
  designs.iterate.merit = {.noise = 1};
  designs.iterate.take_results(designs.observations(), {1});
  EXPECT_EQ(designs.iterate.centre, 0);
  designs.iterate.take_results(designs.observations(), {2, 3});
  EXPECT_EQ(designs.iterate.centre, 2);
}

TEST(Analysis, IsTheSameEachTimeAndMakesThePenaltyExact) {
  const Designs designs = Designs::around_start({"x1 + x2^2", {from(0), from(0)}, {"2*x1 >= 0.2"}});
  const Observations seen = designs.observations();
  const auto first = designs.analysis(seen);
  EXPECT_EQ(first->step.offset, designs.analysis(seen)->step.offset);
  EXPECT_NEAR(first->step.offset[0], 0.1, 1e-6);
  EXPECT_GT(first->merit.penalties[0], 0.5) << "the multiplier";
  EXPECT_GT(first->predicted_reduction, 0);
}

TEST(Decision, IsWhatTheModelsShow) {
  const auto at_origin = [](const std::string& objective,
                            const std::vector<std::string>& limits = {}) {
    return Designs::around_start({objective, {from(0), from(0)}, limits}).decision();
  };
  EXPECT_EQ(at_origin("(x1 - 1)^2 + x2^2").action, Action::kStep);
  EXPECT_EQ(at_origin("1 + x1^2 + x2^2").action, Action::kStationary);
  EXPECT_EQ(at_origin("x1^2 + x2^2", {"x1^2 + x2^2 <= -1"}).action, Action::kInfeasible);
  EXPECT_EQ(at_origin("x1 + x2", {"1 + 0*x1 <= 0"}).cause, Cause::kNoSlope);
  const Designs linear({"1e3 + x1^2 + x2^2", {from(0), from(0)}},
                       {{0, 0}, {3, 0}, {0, 3}, {-3, 1}});
  EXPECT_FALSE(linear.decision().ends_descent()) << "too few designs for a verdict";
}

TEST(Decision, AStepThatEndsAtATinyRadiusShowsNoOptimum) {
  Designs designs = Designs::around_start({"1 + 5e-4*x1 + x2^2", {from(0), from(0)}});
  designs.iterate.region = {2e-13, 2e-13};
  EXPECT_FALSE(designs.decision().is_verdict());
}

TEST(RoundBuilder, AStepOntoAStoredDesignTakesItsResult) {
  Designs designs({"x1", {from(0.25, 0, 1)}}, {{0.25}, {0.3}, {0}});
  designs.iterate.region = {10, 10};
  const Observations seen = designs.observations();
  const auto analysis = designs.analysis(seen);
  adopt(*analysis, designs.iterate);
  ProposalWithProvenance round;
  Batch batch(seen, round, 4);
  fill_round(*analysis, {Action::kStep}, designs.iterate, batch);
  EXPECT_THAT(round.points, ::testing::IsEmpty());
  designs.iterate.take_results(seen, {});
  EXPECT_EQ(designs.iterate.centre, 2);
}

}  // namespace
}  // namespace sextant::sqpdfo
