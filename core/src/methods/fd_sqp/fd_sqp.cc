// Jarre and Lieder's min_fc (2017): SQP on central differences, with a curved line search.
#include <algorithm>
#include <cmath>

#include "core/src/methods/fd_sqp/hessian.h"
#include "core/src/methods/fd_sqp/line_search.h"
#include "core/src/problem/text.h"
#include "core/src/stepwise/criticality.h"
#include "core/src/stepwise/differences.h"
#include "core/src/stepwise/stepwise_method.h"

namespace sextant::fd_sqp {
namespace {

/// The paper's default limit on iterations, for each variable.
constexpr Index kIterationsPerVariable = 100;
/// The residual of the paper's lesser success, "three digits".
constexpr double kRoughResidual = 1e-3;

double first_radius(const Settings& settings) {
  return settings.initial_radius.value_or(1.0);
}

struct State {
  static State initial(const Oracle& oracle, Index origin) {
    const ReducedProblem& problem = oracle.problem();
    return {.origin = origin,
            .centre = origin,
            .radius = first_radius(problem.settings),
            .hessian = Vector::Zero(problem.dimension() * problem.dimension()),
            .merit = Merit::initial(problem)};
  }

  [[nodiscard]] bool fits(const ReducedProblem& problem) const {
    const Index size = problem.dimension();
    return radius > 0.0 && noise >= 0.0 && hessian.size() == size * size && merit.fits(problem) &&
           (previous < 0 || previous_gradients.size() == size * (1 + problem.constraint_count()));
  }

  [[nodiscard]] std::string describe() const {
    return "iteration " + std::to_string(iterations) + ", radius " + number_text(radius, 2) +
           ", residual " + number_text(residual, 2) + ", penalty " + number_text(merit.penalty, 2) +
           ", noise " + number_text(noise, 2);
  }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(origin, centre, previous, previous_gradients, iterations, radius, noise, residual,
            correction_length, hessian, merit);
  }

  Index origin = 0;
  Index centre = 0;
  /// The iterate before the centre while its update of the Hessian is still to be made, else -1.
  Index previous = -1;
  /// Matrices are kept column by column.
  Vector previous_gradients;
  Index iterations = 0;
  double radius = 0.0;
  /// The relative noise; 0 until it is known.
  double noise = 0.0;
  double residual = 1.0;
  /// Of the last second-order correction.
  double correction_length = 0.0;
  Vector hessian;
  Merit merit;
};

/// What is known at the centre.
struct Iterate {
  Vector x;
  Vector outputs;
  Derivatives derivatives;
  Linearization local;
  /// Of the weighted constraints, and then of the limits.
  Vector multipliers;
};

Iterate examine_centre(Oracle& oracle, State& state) {
  const ReducedProblem& problem = oracle.problem();
  Iterate here{.derivatives =
                   differentiate(oracle, state.centre, Differences::kCentral, state.noise)};
  here.x = oracle.coordinates(state.centre);
  here.outputs = oracle.outputs(state.centre);
  state.merit.update_weights(problem, here.outputs, here.derivatives.gradients);
  here.local = state.merit.linearize(problem, here.x, here.outputs, here.derivatives.gradients);
  here.multipliers = multipliers_within(std::min(state.radius, 1.0), here.local);
  state.residual = first_order_residual(here.local, here.derivatives.curvatures.norm());
  return here;
}

Matrix updated_hessian(const Oracle& oracle, const Iterate& here, State& state) {
  const Index size = here.x.size();
  Matrix hessian = state.hessian.reshaped(size, size);
  if (state.previous < 0) return hessian;
  const Vector step = here.x - oracle.coordinates(state.previous);
  state.previous = -1;
  // Over a shorter step, the gradients differ by their errors alone.
  if (step.norm() <= std::cbrt(state.noise)) return hessian;

  const Index count = state.merit.weights.size();
  const Vector lagrangian = state.merit.lagrangian(here.multipliers);
  // PSB keeps what it learnt far away, in directions that no later step takes. With three times
  // the steps that learning takes between fresh starts, 9 more of 228 test problems are solved.
  if (state.iterations % (3 * (size + 2)) == 0) hessian.setZero();
  const Matrix change =
      here.derivatives.gradients - state.previous_gradients.reshaped(size, 1 + count);
  hessian = psb_update(hessian, step, product(change, lagrangian));
  if (!hessian.allFinite()) throw Breakdown();
  state.hessian = hessian.reshaped();
  return hessian;
}

/// Equalities, and inequalities that hold the centre with a slack of at most twice the last
/// second-order correction.
Matrix active_normals(const Iterate& here, double correction_length) {
  const LinearRows rows = here.local.rows_reached_by(Vector::Zero(here.x.size()));
  Indices active;
  for (Index i = 0; i < rows.size(); ++i) {
    const bool is_near = std::min(-rows.lower[i], rows.upper[i]) <= 2.0 * correction_length + 1e-10;
    if (rows.lower[i] == rows.upper[i] || (is_near && here.multipliers[i] != 0.0))
      active.push_back(i);
  }
  return rows.normals(kAll, active);
}

Stop stop_at_kkt_point(const ReducedProblem& problem, const Iterate& here, const State& state,
                       const std::string& accuracy) {
  std::vector<std::string> multipliers;
  for (Index i = 0; i < problem.constraint_count(); ++i) {
    if (here.multipliers[i] == 0.0) continue;
    multipliers.push_back(number_text(here.multipliers[i] * state.merit.weights[i], 4) + " for " +
                          problem.constraint(i).name);
  }
  return {
      StopReason::kConverged,
      "A KKT point was found " + accuracy + ": the relative residual is " +
          number_text(state.residual, 2) +
          (multipliers.empty() ? "." : ", with multipliers of " + list_text(multipliers) + ".")};
}

/// The paper's messages 2, 3, 5 and 6, for a centre from which no step succeeds.
Stop stop_after_failed_step(const Oracle& oracle, const Iterate& here, const State& state) {
  const bool is_feasible = oracle.standing(state.centre).feasible();
  // The relative error of a central difference at its best step.
  const double gradient_error = 10.0 * square(std::cbrt(state.noise));
  const double rough = std::max(kRoughResidual, gradient_error);
  if (is_feasible && here.derivatives.is_complete && state.residual <= rough) {
    return stop_at_kkt_point(oracle.problem(), here, state, "as closely as the differences allow");
  }
  if (!is_feasible && is_violation_stationary(here.local, rough)) {
    return {StopReason::kInfeasible,
            "The constraints are violated, and no small step lowers the violation."};
  }
  if (state.centre == state.origin) return {StopReason::kStalled, "No step improves on the start."};
  return {StopReason::kStalled, "No step lowers the merit function, at a KKT residual of " +
                                    number_text(state.residual, 2) + "."};
}

/// Errors that the user states come with the centre's result. With slots to spare, the noise is
/// measured without waiting for that result.
double first_noise(Oracle& oracle, Index width, Index centre) {
  if (width > 1 && !oracle.problem().settings.noise) {
    const double measured = measure_noise(oracle, centre, 0.0);
    return stated_noise(oracle, centre).value_or(measured);
  }
  const std::optional<double> stated = stated_noise(oracle, centre);
  return stated ? *stated : measure_noise(oracle, centre, 0.0);
}

/// Whether the noise here is so unlike the one assumed that differences with another step may help.
bool revise_noise(Oracle& oracle, State& state) {
  if (stated_noise(oracle, state.centre)) return false;
  const double noise = measure_noise(oracle, state.centre, state.noise);
  // A factor of 3 in the step; estimates from so few points scatter by less.
  if (std::abs(std::log(noise / state.noise)) < std::log(27.0)) return false;
  state.noise = noise;
  state.radius = 0.1 * first_radius(oracle.problem().settings);
  return true;
}

/// Section 3.3.1.
double next_radius(double radius, double step_length, double length) {
  if (step_length < 0.9) return step_length * length;
  return std::min(std::max(radius, 2.0 * step_length * length), 10.0 * length);
}

/// Returns whether another step is worth trying, from a new centre or within a smaller radius.
bool take_step(Oracle& oracle, Index width, const Iterate& here, State& state) {
  const Matrix hessian = updated_hessian(oracle, here, state);
  const Eigensystem convex =
      convex_projection(hessian, active_normals(here, state.correction_length));
  const Vector restoration = restoration_step(here.local, 0.9 * state.radius);
  const Vector step = celis_dennis_tapia_step(here.local, convex, restoration, state.radius);
  const Vector along = inner(convex.vectors, step);
  const double change = here.local.gradient.dot(step) + 0.5 * along.cwiseAbs2().dot(convex.values);
  const double predicted_reduction = state.merit.update_penalty(
      here.local, here.multipliers.head(state.merit.weights.size()), step, change);
  if (!(predicted_reduction > 0.0)) return false;

  const LineResult found =
      search({state.centre, here.local, step, predicted_reduction}, state.merit, width, oracle);
  state.radius = next_radius(state.radius, found.step_length, step.norm());
  if (found.index) {
    state.previous = std::exchange(state.centre, *found.index);
    state.previous_gradients = here.derivatives.gradients.reshaped();
    state.correction_length = found.correction_length;
    return true;
  }
  // Over a shorter step, the outputs change by less than their noise.
  return state.radius > 10.0 * state.noise;
}

std::optional<Stop> iterate(Oracle& oracle, Index width, State& state) {
  const ReducedProblem& problem = oracle.problem();
  if (state.noise == 0.0) {
    state.noise = first_noise(oracle, width, state.centre);
    return std::nullopt;
  }

  state.noise = stated_noise(oracle, state.centre).value_or(state.noise);
  const Iterate here = examine_centre(oracle, state);
  if (oracle.standing(state.centre).feasible() && here.derivatives.is_complete &&
      state.residual <= problem.settings.tolerance) {
    return stop_at_kkt_point(problem, here, state, "to the tolerance");
  }
  if (++state.iterations > kIterationsPerVariable * problem.dimension()) {
    return Stop{StopReason::kStalled, "The limit of 100 iterations for each variable is reached."};
  }
  if (take_step(oracle, width, here, state) || revise_noise(oracle, state)) return std::nullopt;
  return stop_after_failed_step(oracle, here, state);
}

}  // namespace

std::vector<MethodDefinition> definitions() {
  return {{.name = "fd-sqp", .make = stepwise_factory<State>(iterate, /*state_version=*/1)}};
}

}  // namespace sextant::fd_sqp
