// Finite differences at limits and failures, and the measurement of noise.
#include "core/src/stepwise/differences.h"

#include <gmock/gmock.h>

#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

/// Runs a step again and again, simulating what it lacks, until it gets through. Its centre is the
/// start, at place 0.
template <typename Step>
auto run_through(const Scenario& scenario, Step step) {
  const ReducedProblem problem(scenario.problem, {});
  std::vector<Evaluation> history;
  for (int round = 0; round < 50; ++round) {
    Oracle oracle(problem, history, 3);
    try {
      oracle.ask_point(problem.space.start());
      return step(oracle);
    } catch (const Suspension&) {
      EXPECT_FALSE(oracle.proposed().empty());
    }
    for (const Point& point : oracle.proposed()) {
      scenario.expect_admissible(point);
      const std::optional<Responses> responses = scenario.simulate(point);
      history.push_back({point, responses ? Outcome::kSucceeded : Outcome::kFailed,
                         responses.value_or(Responses{})});
    }
  }
  throw std::logic_error("the step never got through");
}

/// At the origin, with a meaningful change of 1, its gradient is (2, -3).
Scenario curved(double lowest = -kInfinity) {
  const Variable variable{.lower = lowest, .scale = 1.0};
  return {"exp(2*x1) - 3*sin(x2) + x1*x2", {variable, variable}};
}

Derivatives central(const Scenario& scenario) {
  return run_through(scenario, [](Oracle& oracle) {
    return differentiate(oracle, 0, Differences::kCentral, 0.0);
  });
}

double gradient_error(const Scenario& scenario) {
  return (central(scenario).gradients.col(0) - Vector{{2.0, -3.0}}).norm();
}

TEST(CentralDifferences, KeepTheirOrderAtBoundsAndBesideFailures) {
  EXPECT_LT(gradient_error(curved()), 1e-9);
  EXPECT_LT(gradient_error(curved(0.0)), 1e-8);
  EXPECT_LT(gradient_error(curved().fail_where([](const Point& x) { return x[0] > 0; })), 1e-8);
}

TEST(CentralDifferences, ReachOutOfACornerThatBlocksEveryAxis) {
  EXPECT_LT(gradient_error(curved().keep(0, {2, -1}, kInfinity).keep(0, {-1, 2}, kInfinity)), 1e-7);
}

TEST(CentralDifferences, SayWhenAnAxisFailsAllAlong) {
  EXPECT_FALSE(central(curved().fail_where([](const Point& x) { return x[1] != 0; })).is_complete);
}

TEST(MeasuredNoise, IsNearTheTrueOneAndNotMistakenForCurvature) {
  const auto measure = [](Oracle& oracle) { return measure_noise(oracle, 0, 0.0); };
  EXPECT_LT(run_through(curved(), measure), 1e-14);
  const Scenario noisy = curved().distort([](const Point& x, std::optional<Responses>& responses) {
    responses->objective += 1e-6 * jitter(x);
  });
  EXPECT_NEAR(std::log10(run_through(noisy, measure)), -6.5, 1.0);
}

}  // namespace
}  // namespace sextant::testing
