// Byrd and Omojokun's merit function: objective + penalty * |weighted violations|.
#pragma once

#include "core/src/problem/reduced_problem.h"
#include "core/src/subproblem/linearization.h"

namespace sextant {

struct Merit {
  [[nodiscard]] static Merit initial(const ReducedProblem& problem);
  [[nodiscard]] bool fits(const ReducedProblem& problem) const;

  [[nodiscard]] double violation(const ReducedProblem& problem, const Vector& outputs) const;
  [[nodiscard]] double value(const ReducedProblem& problem, const Vector& outputs) const;

  /// The problem near x, with the constraints in these weights. A gradient for each output.
  [[nodiscard]] Linearization linearize(const ReducedProblem& problem, const Vector& x,
                                        const Vector& outputs, const Matrix& gradients) const;

  /// The weight of each output in the Lagrangian, from the multipliers of the weighted constraints.
  [[nodiscard]] Vector lagrangian(const Vector& multipliers) const;

  /// Gives each constraint a slope of about 1, so that its units do not matter.
  void update_weights(const ReducedProblem& problem, const Vector& outputs,
                      const Matrix& gradients);

  /// Sets the penalty above the multipliers, and high enough for the step to lower the merit
  /// function. Returns the predicted reduction of the merit function.
  double update_penalty(const Linearization& local, const Vector& multipliers, const Vector& step,
                        double objective_change);

  /// The weight of each constraint; 0 before the first update_weights().
  Vector weights;
  double penalty = 0.0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(weights, penalty);
  }
};

}  // namespace sextant
