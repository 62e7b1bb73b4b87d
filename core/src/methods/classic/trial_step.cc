#include "core/src/methods/classic/trial_step.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/method_definition.h"
#include "core/src/stepwise/criticality.h"

namespace sextant::classic {
namespace {

/// The multipliers of the weighted constraints: the user's guesses until the first successful step,
/// else least-squares estimates.
Vector estimate_multipliers(const ReducedProblem& problem, const LocalModels& local,
                            const State& state) {
  Vector multipliers = multipliers_within(std::min(state.radius, 1.0), local.linear)
                           .head(problem.constraint_count());
  const auto& guesses = option_value<Multipliers>(problem.settings, kMultipliers);
  for (Index i = 0; i < multipliers.size() && !state.has_moved; ++i) {
    const auto given = guesses.find(problem.constraint(i).name);
    if (given == guesses.end()) continue;
    multipliers[i] = given->second / state.merit.weights[i];
  }
  return multipliers;
}

}  // namespace

LocalModels build_models(const Oracle& oracle, Interpolation system, State& state) {
  const ReducedProblem& problem = oracle.problem();
  const Vector outputs = oracle.outputs(state.set.centre());
  Matrix changes(state.set.count(), outputs.size());
  for (Index k = 0; k < changes.rows(); ++k) {
    changes.row(k) = oracle.outputs(state.set.points[k]) - outputs;
  }
  Quadratics models = system.interpolate(changes);
  if (!models.slopes().allFinite()) throw Breakdown();
  state.merit.update_weights(problem, outputs, models.slopes());
  Linearization linear = state.merit.linearize(problem, system.centre(), outputs, models.slopes());
  state.residual = first_order_residual(linear, models.hessian_of(0).norm());
  return {std::move(system), outputs, std::move(models), std::move(linear)};
}

TrialStep compute_trial_step(const Variant& variant, const ReducedProblem& problem,
                             const LocalModels& local, State& state) {
  const Vector multipliers = estimate_multipliers(problem, local, state);
  const Vector lagrangian = state.merit.lagrangian(multipliers);
  const Vector restoration =
      restoration_step(local.linear, variant.restoration_share * state.radius);
  const Matrix hessian = local.models.hessian(restoration, lagrangian);
  const double reach =
      std::min(variant.step_share * state.radius, std::hypot(restoration.norm(), state.radius));
  Vector step = byrd_omojokun_step(local.linear, hessian, restoration, reach);
  const double change = step.dot(local.linear.gradient + 0.5 * hessian * step);
  const double reduction = state.merit.update_penalty(local.linear, multipliers, step, change);
  return {std::move(step), reduction};
}

}  // namespace sextant::classic
