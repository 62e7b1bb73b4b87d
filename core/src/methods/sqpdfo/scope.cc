#include "core/src/methods/sqpdfo/scope.h"

#include <algorithm>
#include <cmath>

namespace sextant::sqpdfo {
namespace {

/// A step that ends at the radius is taken to be followed by this many that gain as much.
constexpr double kFurtherSteps = 4.0;
/// A quadratic model may see only a small part of the way down, as on an exponential or along a
/// curved valley. Of a rise or a violation that it predicts, at least a share is taken to be true.
constexpr double kMostGainFactor = 10.0;
constexpr double kLeastTrueShare = 0.5;
/// The potential reduction is a mean, and so many times as much is rare.
constexpr double kPotentials = 2.0;

bool cannot_beat(double objective, const TrialStep& trial, const State& state) {
  const double unseen = kPotentials * trial.gradient_error.potential_reduction +
                        trial.sampled_reduction + state.merit_noise;
  const double before =
      state.penalties.dot(trial.observations.problem().violations_of(trial.outputs));
  const double left = state.penalties.dot(trial.local.violations_of(trial.step.values));
  if (!trial.is_feasible && trial.step.is_violation_minimal &&
      left > kLeastTrueShare * before + unseen)
    return true;
  // Nothing says how far the objective falls beyond the radius.
  if (trial.reaches(state.radius)) return false;
  const double change = trial.step.values[0];
  const double least_change = change * (change < 0.0 ? kMostGainFactor : kLeastTrueShare);
  return trial.outputs[0] + least_change - unseen > objective;
}

}  // namespace

bool is_pause_due(const TrialStep& trial, const State& state, const Scope& scope) {
  if (!scope.negligible_reduction) return false;
  if (std::isfinite(scope.objective_to_beat) && cannot_beat(scope.objective_to_beat, trial, state))
    return true;
  const double steps = trial.reaches(state.radius) ? 1.0 + kFurtherSteps : 1.0;
  return trial.is_feasible && steps * std::max(trial.predicted_reduction, trial.sampled_reduction) +
                                      trial.gradient_error.potential_reduction <=
                                  std::max(*scope.negligible_reduction, state.merit_noise);
}

}  // namespace sextant::sqpdfo
