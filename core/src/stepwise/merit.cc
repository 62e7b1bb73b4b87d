#include "core/src/stepwise/merit.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/local_frame.h"

namespace sextant {

Merit Merit::initial(const ReducedProblem& problem) {
  return {.weights = Vector::Zero(problem.constraint_count())};
}

bool Merit::fits(const ReducedProblem& problem) const {
  return weights.size() == problem.constraint_count() && weights.allFinite() &&
         (weights.array() >= 0.0).all() && penalty >= 0.0;
}

double Merit::violation(const ReducedProblem& problem, const Vector& outputs) const {
  return weights.cwiseProduct(problem.violations_of(outputs)).norm();
}

double Merit::value(const ReducedProblem& problem, const Vector& outputs) const {
  return outputs[0] + penalty * violation(problem, outputs);
}

Linearization Merit::linearize(const ReducedProblem& problem, const Vector& x,
                               const Vector& outputs, const Matrix& gradients) const {
  const Index count = problem.constraint_count();
  return {.gradient = gradients.col(0),
          .constraints = {gradients.rightCols(count) * weights.asDiagonal(),
                          weights.cwiseProduct(problem.lower - outputs.tail(count)),
                          weights.cwiseProduct(problem.upper - outputs.tail(count))},
          .limits = LocalFrame{x, Vector::Ones(x.size())}.rows(problem.space.polytope())};
}

Vector Merit::lagrangian(const Vector& multipliers) const {
  Vector all(1 + weights.size());
  all << 1.0, -multipliers.head(weights.size()).cwiseProduct(weights);
  return all;
}

void Merit::update_weights(const ReducedProblem& problem, const Vector& outputs,
                           const Matrix& gradients) {
  // Every change of a weight changes the merit function, so slopes may drift by this factor.
  constexpr double kMostDrift = 10.0;
  // Where a violated constraint is flat, it is taken to hold within so many meaningful changes.
  constexpr double kFarthest = 10.0;
  const Vector violated = problem.violations_of(outputs);
  for (Index i = 0; i < weights.size(); ++i) {
    const double slope = std::max(gradients.col(1 + i).norm(), violated[i] / kFarthest);
    const double drift = slope * weights[i];
    if (slope > 1e-100 && (drift > kMostDrift || drift < 1.0 / kMostDrift))
      weights[i] = 1.0 / slope;
    if (weights[i] == 0.0) weights[i] = 1.0;
  }
}

double Merit::update_penalty(const Linearization& local, const Vector& multipliers,
                             const Vector& step, double objective_change) {
  const double slope = local.gradient.norm();
  if (slope == 0.0 && objective_change == 0.0) {
    penalty = 1.0;
  } else {
    // The penalty stays above the multipliers, and where those are 0 it stays comparable to the
    // objective's slope. It may fall, since one from far away would make the steps creep along
    // curved constraints.
    const double needed = std::max(1.5 * multipliers.norm(), 0.1 * slope);
    penalty = std::max(needed, 0.5 * penalty);
  }
  const double violation_reduction = local.violation_reduction(step);
  // At least half of the predicted reduction must come from the violation (Byrd, Hribar and
  // Nocedal).
  if (violation_reduction > 1e-9 * step.norm())
    penalty = std::max(penalty, 2.0 * objective_change / violation_reduction);
  return penalty * violation_reduction - objective_change;
}

}  // namespace sextant
