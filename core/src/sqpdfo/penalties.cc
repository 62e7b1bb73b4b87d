#include "core/src/sqpdfo/penalties.h"

#include <algorithm>

#include "core/src/tune.h"

namespace sextant::sqpdfo {

void refresh_weights(const Matrix& slopes, const Vector& violations, Vector& weights) {
  for (Index j = 0; j < weights.size(); ++j) {
    const double slope = std::max(slopes.col(1 + j).norm(), violations[j] / TUNE(far_violation, 1e2));
    if (slope == 0.0) {
      if (weights[j] == 0.0) weights[j] = 1.0;
      continue;
    }
    const double drift = slope * weights[j];
    if (drift > TUNE(drift, 10.0) || drift < 1.0 / TUNE(drift_down, 10.0)) weights[j] = 1.0 / slope;
  }
}

void update_penalties(const LocalProblem& local, const Step& step, State& state) {
  const Index count = state.weights.size();
  if (count == 0) return;
  const Vector centre = Vector::Zero(step.offset.size());
  const Vector here = local.functions.values(centre);
  const double slope = local.functions.gradients(centre).col(0).norm();
  const double rise = step.values[0] - here[0];
  if (slope == 0.0 && rise == 0.0) {
    state.penalties = state.weights;
    return;
  }

  const Vector pulls = step.multipliers.cwiseAbs().cwiseQuotient(state.weights);
  Vector levels = TUNE(mu_factor, 1.5) * pulls.cwiseMax(TUNE(mu_share, 0.3) * pulls.maxCoeff());
  levels = levels.cwiseMax(TUNE(mu_floor, 0.1) * std::max(slope, std::abs(rise) / (step.offset.norm() + state.radius)));
  levels = levels.cwiseMax(TUNE(mu_keep, 0.3) * state.penalties.cwiseQuotient(state.weights));

  const Vector relief = state.weights.cwiseProduct(local.violations_of(here) - local.violations_of(step.values));
  const double missing = rise / TUNE(mu_pred, 0.5) - levels.dot(relief);
  if (missing > 0.0 && relief.sum() > 1e-9 * step.offset.norm()) levels.array() += missing / relief.sum();
  state.penalties = levels.cwiseProduct(state.weights);
}

}  // namespace sextant::sqpdfo
