#include "core/src/methods/sqpdfo/penalties.h"

#include <algorithm>

namespace sextant::sqpdfo {
namespace {

/// A violated constraint is taken to hold within this many units, so that one without a slope does
/// not get an infinite weight.
constexpr double kFarthestLimit = 1e6;
/// A weight is renewed only when it is off by this factor, so that the merit function holds still.
constexpr double kMostDrift = 10.0;
/// A penalty above its multiplier makes the merit function exact.
constexpr double kPenaltyMargin = 1.5;
/// Each weighted multiplier counts as at least this share of the largest, because the step trades
/// violations against each other in equal weights.
constexpr double kShareOfLargest = 0.3;
/// The least penalty, in multiples of the objective's slope. With less, violations that the models
/// do not predict could keep lowering the merit function.
constexpr double kLeastPenalty = 1.0;
/// A penalty falls to no less than this share in one round, so that the merit function changes
/// gradually.
constexpr double kPenaltyMemory = 0.3;
/// The objective may rise by this share of what the step saves in penalties.
constexpr double kMostRiseOfSavedPenalty = 0.5;

}  // namespace

void update_weights(const Matrix& slopes, const Vector& violations, Vector& weights) {
  for (Index j = 0; j < weights.size(); ++j) {
    const double slope = std::max(slopes.col(1 + j).norm(), violations[j] / kFarthestLimit);
    if (slope == 0.0) {
      if (weights[j] == 0.0) weights[j] = 1.0;
      continue;
    }
    const double drift = slope * weights[j];
    if (drift > kMostDrift || drift < 1.0 / kMostDrift) weights[j] = 1.0 / slope;
  }
}

void update_penalties(const LocalProblem& local, const Step& step, State& state) {
  const Index count = state.weights.size();
  if (count == 0) return;
  const Vector centre = Vector::Zero(step.offset.size());
  const Vector here = local.functions.values(centre);
  const Vector slopes = local.functions.gradients(centre).colwise().norm().transpose();
  const double slope = slopes[0];
  const double rise = step.values[0] - here[0];
  if (slope == 0.0 && rise == 0.0) {
    state.penalties = state.weights;
    return;
  }

  const Vector multiplier_sizes = step.multipliers.cwiseAbs().cwiseQuotient(state.weights);
  Vector levels =
      kPenaltyMargin * multiplier_sizes.cwiseMax(kShareOfLargest * multiplier_sizes.maxCoeff());
  const double rate = std::max(slope, std::abs(rise) / (step.offset.norm() + state.radius));
  const Vector drifts =
      slopes.tail(count).cwiseProduct(state.weights).cwiseMax(1.0 / kMostDrift).cwiseMin(1.0);
  levels = levels.cwiseMax(kLeastPenalty * rate * drifts.cwiseInverse());
  levels = levels.cwiseMax(kPenaltyMemory * state.penalties.cwiseQuotient(state.weights));

  const Vector violation_reduction =
      state.weights.cwiseProduct(local.violations_of(here) - local.violations_of(step.values));
  const double missing = rise / kMostRiseOfSavedPenalty - levels.dot(violation_reduction);
  if (missing > 0.0 &&
      violation_reduction.sum() >
          1e-9 * (step.offset.norm() + state.weights.dot(local.violations_of(here))))
    levels.array() += missing / violation_reduction.sum();
  state.penalties = levels.cwiseProduct(state.weights);
}

}  // namespace sextant::sqpdfo
