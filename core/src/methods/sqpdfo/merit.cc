#include "core/src/methods/sqpdfo/merit.h"

#include <algorithm>

namespace sextant::sqpdfo {

double Merit::negligible(double share) const {
  // The difference of two noisy values stays within four standard deviations of one.
  return std::max(share * size, 4.0 * noise);
}

void Merit::update_weights(const Matrix& slopes, const Vector& violations,
                           const Parameters& parameters) {
  for (Index j = 0; j < weights.size(); ++j) {
    const double slope =
        std::max(slopes.col(1 + j).norm(), violations[j] / parameters.farthest_limit);
    if (slope == 0.0) {
      if (weights[j] == 0.0) weights[j] = 1.0;
      continue;
    }
    const double drift = slope * weights[j];
    if (drift > parameters.most_drift || drift < 1.0 / parameters.most_drift)
      weights[j] = 1.0 / slope;
  }
}

void Merit::update_penalties(const LocalProblem& local, const Step& step, double radius,
                             const Parameters& parameters) {
  const Index count = weights.size();
  if (count == 0) return;
  const Vector centre = Vector::Zero(step.offset.size());
  const Vector here = local.functions.values(centre);
  const Vector slopes = local.functions.gradients(centre).colwise().norm().transpose();
  const double rise = step.values[0] - here[0];
  if (slopes[0] == 0.0 && rise == 0.0) {
    penalties = weights;
    return;
  }

  // A level is a penalty for each unit of weighted violation.
  Vector levels = parameters.penalty_margin * step.multipliers.cwiseAbs().cwiseQuotient(weights);
  // Below the objective's own slope, violations that the models do not predict could keep lowering
  // the merit function.
  const double rate = std::max(slopes[0], std::abs(rise) / (step.offset.norm() + radius));
  const Vector drifts =
      slopes.tail(count).cwiseProduct(weights).cwiseMax(1.0 / parameters.most_drift).cwiseMin(1.0);
  levels = levels.cwiseMax(rate * drifts.cwiseInverse());
  // They fall gradually, but a huge one from far designs would magnify the constraints' rounding.
  const Vector remembered = parameters.penalty_memory * penalties.cwiseQuotient(weights);
  levels = levels.cwiseMax(remembered.cwiseMin(parameters.divergence * levels));

  // The step must save twice as much in penalties as it raises the objective.
  const Vector saved =
      weights.cwiseProduct(local.violations_of(here) - local.violations_of(step.values));
  const double missing = 2.0 * rise - levels.dot(saved);
  if (missing > 0.0 &&
      saved.sum() > 1e-9 * (step.offset.norm() + weights.dot(local.violations_of(here))))
    levels.array() += missing / saved.sum();
  penalties = levels.cwiseProduct(weights);
}

}  // namespace sextant::sqpdfo
