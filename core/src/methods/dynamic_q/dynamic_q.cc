// Snyman and Hay's Dynamic-Q: spherical quadratic approximations, whose memory grows only linearly
// with the number of variables.
#include <algorithm>
#include <cmath>

#include "core/src/methods/dynamic_q/spherical_program.h"
#include "core/src/problem/text.h"
#include "core/src/stepwise/differences.h"
#include "core/src/stepwise/stepwise_method.h"

namespace sextant::dynamic_q {
namespace {

/// A step below this length triggers the test for noise, since slopes that noise has made a hundred
/// times too steep give such steps.
constexpr double kShortStep = 1e-2;

/// The paper's 1e-5, at the default tolerance.
double step_tolerance(const Settings& settings, const Vector& x) {
  return 0.1 * settings.tolerance * (1.0 + x.norm());
}

struct State {
  static State initial(const Oracle& oracle, Index origin) {
    const Settings& settings = oracle.problem().settings;
    return {.centre = origin,
            .move_limit = settings.initial_radius.value_or(1.0),
            .noise = settings.noise.value_or(0.0)};
  }

  [[nodiscard]] bool fits(const ReducedProblem& /*problem*/) const {
    return move_limit > 0.0 && noise >= 0.0;
  }

  [[nodiscard]] std::string describe() const {
    return "move limit " + number_text(move_limit, 2) + ", least feasible objective " +
           number_text(least_feasible, 10);
  }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(centre, previous, earlier, move_limit, least_feasible, noise);
  }

  /// The last three iterates; -1 where there is none yet.
  Index centre = 0;
  Index previous = -1;
  Index earlier = -1;
  double move_limit = 0.0;
  /// The least objective of the feasible iterates before the centre.
  double least_feasible = kInfinity;
  /// The relative noise. While it is 0, the outputs are taken to be exact.
  double noise = 0.0;
};

/// Equations (3.4) to (3.9): each approximation also takes its function's value at the previous
/// iterate. Known linear constraints join them, without curvature.
SphericalProgram approximate(const Oracle& oracle, const State& state, const Matrix& gradients) {
  const ReducedProblem& problem = oracle.problem();
  const Vector x = oracle.coordinates(state.centre);
  const Vector outputs = oracle.outputs(state.centre);
  const Index count = problem.constraint_count();
  LinearRows rows{gradients.rightCols(count), problem.lower - outputs.tail(count),
                  problem.upper - outputs.tail(count)};
  rows.append(oracle.region().rows.around(x));

  SphericalProgram program{.slopes = Matrix(x.size(), 1 + rows.size()),
                           .curvatures = Vector::Zero(1 + rows.size()),
                           .lower = rows.lower,
                           .upper = rows.upper,
                           .lowest_step = oracle.region().lowest - x,
                           .highest_step = oracle.region().highest - x,
                           .move_limit = state.move_limit};
  program.slopes << gradients.col(0), rows.normals;
  if (state.previous >= 0) {
    const Vector back = oracle.coordinates(state.previous) - x;
    const Vector residual = oracle.outputs(state.previous) - outputs - inner(gradients, back);
    if (!back.isZero(0.0)) program.curvatures.head(1 + count) = 2.0 * residual / back.squaredNorm();
  }
  return program;
}

/// The paper's fixed limit lets the iterates swing for ever, or creep towards a far optimum.
/// So a step that turns back and is no shorter halves it, and a full one that goes on doubles it.
void adapt_move_limit(const Oracle& oracle, const Vector& step, State& state) {
  if (state.previous < 0) return;
  const Vector last = oracle.coordinates(state.centre) - oracle.coordinates(state.previous);
  const double cosine = step.normalized().dot(last.normalized());
  if (cosine < -0.5 && step.norm() > 0.9 * last.norm()) {
    state.move_limit = 0.5 * std::min(state.move_limit, step.norm());
  } else if (cosine > 0.5 && step.norm() > 0.9 * state.move_limit) {
    state.move_limit *= 2.0;
  }
}

/// Test (3.11), with the paper's 1e-8 at the default tolerance. Its 1 + |f| would make it depend
/// on the objective's units, and two far points can have one value by chance.
bool has_objective_settled(const Oracle& oracle, const State& state) {
  if (state.previous < 0 || !oracle.standing(state.centre).feasible()) return false;
  const double tolerance = oracle.problem().settings.tolerance;
  const double length =
      (oracle.coordinates(state.centre) - oracle.coordinates(state.previous)).norm();
  const double objective = oracle.outputs(state.centre)[0];
  return length < std::sqrt(tolerance) &&
         std::abs(objective - state.least_feasible) < square(tolerance) * std::abs(objective);
}

/// Differences that ignore noise give short steps, or none. So the noise is measured once, when the
/// steps become short, and if there is any the search starts again with differences that fit it.
bool restart_if_noisy(Oracle& oracle, State& state) {
  // Up to this, the slopes had five digits.
  constexpr double kHarmlessNoise = 1e-12;
  if (state.noise > 0.0) return false;
  const double noise = measure_noise(oracle, state.centre, 0.0);
  if (noise > kHarmlessNoise)
    state = State::initial(oracle, best_eligible(oracle).value_or(state.centre));
  state.noise = noise;
  return noise > kHarmlessNoise;
}

/// For a centre from which the step is too short to count: test (3.10).
Stop stop_at_short_step(const Oracle& oracle, const State& state, bool is_at_optimum) {
  const bool is_feasible = oracle.standing(state.centre).feasible();
  if (!is_at_optimum) {
    return {StopReason::kStalled,
            "The move limit shrank to nothing, because simulations failed or the steps kept "
            "reversing."};
  }
  if (!is_feasible) return {StopReason::kInfeasible, "No step lowers the violation."};
  return {StopReason::kConverged,
          "The step to the approximations' optimum is below the tolerance."};
}

/// Goes back from an iterate whose simulation failed.
void backtrack(const Oracle& oracle, State& state) {
  const Vector step = oracle.coordinates(state.centre) - oracle.coordinates(state.previous);
  state.move_limit = 0.5 * step.norm();
  state.centre = std::exchange(state.previous, std::exchange(state.earlier, -1));
}

Derivatives gradients_at_centre(Oracle& oracle, const State& state) {
  return differentiate(oracle, state.centre, Differences::kForward, state.noise);
}

/// Algorithm 3.2.
std::optional<Stop> iterate(Oracle& oracle, Index width, State& state) {
  const Settings& settings = oracle.problem().settings;
  if (oracle.has_failed(state.centre)) {
    backtrack(oracle, state);
    return std::nullopt;
  }
  // With slots to spare, the differences are simulated in the same round as their centre.
  if (width > 1) gradients_at_centre(oracle, state);
  // A small change is not worth new differences.
  const double stated = stated_noise(oracle, state.centre).value_or(state.noise);
  if (stated > 10.0 * state.noise || stated < 0.1 * state.noise) state.noise = stated;
  if (has_objective_settled(oracle, state)) {
    if (restart_if_noisy(oracle, state)) return std::nullopt;
    return Stop{StopReason::kConverged,
                "The design is feasible, and the objective has stopped changing."};
  }

  const Derivatives derivatives = gradients_at_centre(oracle, state);
  const Vector x = oracle.coordinates(state.centre);
  const Vector step = solve(approximate(oracle, state, derivatives.gradients));
  const Standing standing = oracle.standing(state.centre);
  // A much shorter step may still be the one that makes the design feasible.
  const double shortest = std::max((standing.feasible() ? 1.0 : 1e-4) * step_tolerance(settings, x),
                                   state.noise + 1e-13 * (1.0 + x.norm()));
  if (step.norm() < std::max(shortest, kShortStep) && restart_if_noisy(oracle, state)) {
    return std::nullopt;
  }
  if (step.norm() < shortest) {
    return stop_at_short_step(oracle, state,
                              derivatives.is_complete && step.norm() < 0.5 * state.move_limit);
  }

  adapt_move_limit(oracle, step, state);
  if (standing.feasible())
    state.least_feasible = std::min(state.least_feasible, standing.objective);
  state.earlier = std::exchange(state.previous, std::exchange(state.centre, oracle.ask(x + step)));
  return std::nullopt;
}

}  // namespace

std::vector<MethodDefinition> definitions() {
  return {{.name = "dynamic-q", .make = stepwise_factory<State>(iterate, /*state_version=*/1)}};
}

}  // namespace sextant::dynamic_q
