// The l1 merit function, which ranks designs that differ in both objective and violation, and the
// one measure of which of its changes count.
#pragma once

#include "core/src/model/parameters.h"
#include "core/src/subproblem/composite_step.h"

namespace sextant::sqpdfo {

struct Merit {
  /// objective + the penalties times the violations
  [[nodiscard]] double value(const ReducedProblem& problem, const Vector& outputs) const {
    return outputs[0] + penalties.dot(problem.violations_of(outputs));
  }
  /// The largest change that does not count: this share of the size, or what noise can fake.
  [[nodiscard]] double negligible(double share) const;

  /// Sets each weight to one over the constraint's slope. A weighted violation is then a distance,
  /// whatever the constraint's units.
  void update_weights(const Matrix& slopes, const Vector& violations, const Parameters& parameters);
  /// Makes the penalties large enough for a solution to minimize the merit function, and for the
  /// step to lower it. They follow the multipliers, and so may fall again.
  void update_penalties(const LocalProblem& local, const Step& step, double radius,
                        const Parameters& parameters);

  Vector weights;
  Vector penalties;
  /// Its standard deviation at the centre. It is never 0, since it includes rounding.
  double noise = 0.0;
  /// What its changes are measured against: about the objective's size at a feasible centre, and
  /// the penalized violations at another.
  double size = 0.0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(weights, penalties, noise, size);
  }
};

}  // namespace sextant::sqpdfo
