#include "core/src/methods/sqpdfo/scope.h"

#include <algorithm>
#include <cmath>

namespace sextant::sqpdfo {
namespace {

/// A step that ends at the radius is taken to be followed by this many that gain as much.
constexpr double kFurtherSteps = 4.0;
/// The error of a predicted change of the objective or a violation, as a share of that change.
constexpr double kPredictionError = 0.5;
/// The potential reduction is a mean, and so many times as much is rare.
constexpr double kPotentials = 2.0;

bool cannot_beat(double objective, const TrialStep& trial, const State& state) {
  const double unseen = kPotentials * trial.gradient_error.potential_reduction +
                        trial.sampled_reduction + state.merit_noise;
  const double before =
      state.penalties.dot(trial.observations.problem().violations_of(trial.outputs));
  const double left = state.penalties.dot(trial.local.violations_of(trial.step.values));
  if (!trial.is_feasible && trial.step.is_violation_minimal &&
      left > kPredictionError * before + unseen)
    return true;
  const double change = trial.step.values[0];
  const double error =
      trial.reaches(state.radius) && change < 0.0 ? kFurtherSteps : kPredictionError;
  return trial.outputs[0] + change - error * std::abs(change) - unseen > objective;
}

}  // namespace

bool is_pause_due(const TrialStep& trial, const State& state, const Scope& scope) {
  if (!scope.negligible_reduction) return false;
  if (std::isfinite(scope.objective_to_beat) && cannot_beat(scope.objective_to_beat, trial, state))
    return true;
  const double steps = trial.reaches(state.radius) ? 1.0 + kFurtherSteps : 1.0;
  return trial.is_feasible && steps * std::max(trial.predicted_reduction, trial.sampled_reduction) +
                                      trial.gradient_error.potential_reduction <=
                                  *scope.negligible_reduction;
}

}  // namespace sextant::sqpdfo
