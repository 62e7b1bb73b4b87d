#include "core/src/insight/active_kinks.h"

#include "core/src/model/surrogate_step.h"

namespace sextant {

LocalProblem local_problem_of(const BestDesign& best) {
  const ReducedProblem& problem = best.problem();
  const Index count = problem.constraint_count();
  const Vector values = problem.outputs_of(best.evaluation.responses).tail(count);
  const Vector slopes = best.model->typical_slopes().rightCols(count).colwise().norm().transpose();
  LinearRows rows = best.frame.rows(problem.space.polytope());
  for (const DiscreteRow& each : problem.space.discrete_rows())
    rows.lower[each.row] = rows.upper[each.row] = 0.0;
  return {*best.model, (problem.lower - values).cwiseMin(0.0),
          (problem.upper - values).cwiseMax(0.0),
          (slopes.array() > 0.0).select(slopes.cwiseInverse(), 1.0), std::move(rows)};
}

std::optional<LiftedProblem> lift_active_kinks(const BestDesign& best) {
  if (!best.model->has_kinks()) return std::nullopt;
  return lift_kinks_within(*best.model, local_problem_of(best), kActiveDistance);
}

bool is_on_kink(const BestDesign& best, Index output) {
  if (best.lifted == nullptr) return false;
  const Indices& owners = best.lifted->owners;
  const Matrix branches =
      best.lifted->model.slopes().topRightCorner(best.frame.units.size(), std::ssize(owners));
  for (Index i = 1; i < branches.cols(); ++i) {
    const auto one = branches.col(i);
    const auto other = branches.col(i - 1);
    if (owners[i] == output && owners[i - 1] == output &&
        (one - other).norm() > kMostRelativeError * std::max(one.norm(), other.norm()))
      return true;
  }
  return false;
}

}  // namespace sextant
