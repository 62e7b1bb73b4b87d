#include "core/src/subproblem/composite_step.h"

#include <algorithm>

#include "core/src/subproblem/ball_program.h"

namespace sextant {
namespace {

/// The share of the radius that the normal step may use. The rest leaves the objective room to
/// fall.
constexpr double kNormalShare = 0.85;
/// The l1 penalty in the tangential step. A larger multiplier would mean constraints that all but
/// contradict each other.
constexpr double kConstraintPenalty = 1e4;
/// Less than this, in radii, is the subproblem solver's own error.
constexpr double kSolverViolation = 1e-8;
/// Limits at a smaller angle count as dependent.
constexpr double kDependentAngle = 1e-3;

/// Offsets in units of the radius, and values in units of each function's change over it.
class Rescaled final : public SmoothFunctions {
 public:
  Rescaled(const SmoothFunctions& functions, double radius, Vector factors)
      : functions_(functions), radius_(radius), factors_(std::move(factors)) {}

  [[nodiscard]] Vector values(const Vector& x) const override {
    return factors_.cwiseProduct(functions_.values(radius_ * x));
  }
  [[nodiscard]] Matrix gradients(const Vector& x) const override {
    return functions_.gradients(radius_ * x) * (radius_ * factors_).asDiagonal();
  }
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override {
    return functions_.hessian(radius_ * x, square(radius_) * factors_.cwiseProduct(weights));
  }

 private:
  const SmoothFunctions& functions_;
  double radius_;
  Vector factors_;
};

/// The rows that the ball can reach.
Indices reachable(const LinearRows& rows, double radius) {
  Indices near;
  for (Index i = 0; i < rows.size(); ++i) {
    const double reach = 1.2 * radius * rows.normals.col(i).norm();
    if (rows.lower[i] > -reach || rows.upper[i] < reach) near.push_back(i);
  }
  return near;
}

/// Linearly dependent constraints can have huge multipliers that cancel. This replaces them by
/// regularized least-squares multipliers with the same combined gradient.
void remove_cancelling_parts(const BallProgram& program, BallSolution& solution) {
  const LinearRows& rows = program.rows;
  const Index count = solution.multipliers.size();
  // The functions are scaled so that independent limits have multipliers near 1.
  if (count == 0 || solution.multipliers.cwiseAbs().maxCoeff() < 10.0) return;
  Vector all(count + rows.size());
  all << solution.multipliers, solution.row_multipliers;
  Indices active;
  for (Index i = 0; i < all.size(); ++i) {
    if (all[i] != 0.0) active.push_back(i);
  }
  Matrix normals(solution.x.size(), all.size());
  normals.leftCols(count) = program.functions.gradients(solution.x).rightCols(count);
  normals.rightCols(rows.size()) = rows.normals;
  Matrix overlaps = inner(normals(kAll, active));
  const Vector combined = overlaps * all(active);
  overlaps.diagonal().array() += square(kDependentAngle) * overlaps.diagonal().array() + 1e-12;
  all(active) = invert(overlaps) * combined;
  solution.multipliers = all.head(count);
  solution.row_multipliers = all.tail(rows.size());
}

double total_violation(const BallProgram& program, const Vector& x) {
  if (program.lower.size() == 0) return 0.0;
  return violations(program.functions.values(x).tail(program.lower.size()), program.lower,
                    program.upper)
      .sum();
}

/// The least objective at no more violation of any constraint than the normal step has.
BallSolution tangential_step(BallProgram program, const Vector& normal) {
  const Vector at_normal = program.functions.values(normal);
  program.lower = program.lower.cwiseMin(at_normal.tail(program.lower.size()));
  program.upper = program.upper.cwiseMax(at_normal.tail(program.upper.size()));
  program.objective_weight = 1.0;
  program.penalty = kConstraintPenalty;
  program.radius = 1.0;
  BallSolution solution = solve(program, normal);
  remove_cancelling_parts(program, solution);

  // A search that ran out of iterations may have left the constraints. It is projected back within
  // a slightly larger ball, and is discarded if it still loses half of what the normal step
  // achieved.
  program.objective_weight = 0.0;
  program.penalty = 1.0;
  program.radius = 1.1;
  solution.x = solve(program, solution.x).x;
  const double allowed = 0.5 * total_violation(program, 0.0 * normal) + 1e-6 * solution.x.norm();
  if (total_violation(program, solution.x) > allowed ||
      program.functions.values(solution.x)[0] > at_normal[0]) {
    solution.x = normal;
  }
  return solution;
}

}  // namespace

Step composite_step(const LocalProblem& problem, double radius) {
  const Index count = problem.lower.size();
  const Vector centre = Vector::Zero(problem.rows.normals.rows());
  // The curvature counts for little, so that it matters only where the gradient vanishes.
  const double objective_change =
      radius * problem.functions.gradients(centre).col(0).norm() +
      0.01 * square(radius) * problem.functions.hessian(centre, Vector::Unit(1 + count, 0)).norm();
  const bool has_objective = objective_change > 0.0;
  Vector factors(1 + count);
  factors << (has_objective ? 1.0 / objective_change : 1.0), problem.weights / radius;
  const Rescaled functions(problem.functions, radius, factors);

  const Indices near = reachable(problem.rows, radius);
  LinearRows rows = problem.rows.subset(near);
  rows.lower /= radius;
  rows.upper /= radius;
  const BallProgram least_violation{.functions = functions,
                                    .objective_weight = 0.0,
                                    .lower = problem.lower.cwiseProduct(factors.tail(count)),
                                    .upper = problem.upper.cwiseProduct(factors.tail(count)),
                                    .rows = std::move(rows),
                                    .radius = has_objective ? kNormalShare : 1.0,
                                    .most_iterations = problem.most_iterations};
  const BallSolution normal = solve(least_violation, centre);
  Step step{.offset = radius * normal.x,
            .multipliers = Vector::Zero(count),
            .row_multipliers = Vector::Zero(problem.rows.size()),
            .violation_multipliers = Vector::Zero(count)};
  if (total_violation(least_violation, normal.x) > kSolverViolation) {
    step.violation_multipliers = normal.multipliers;
    step.is_violation_minimal = normal.x.norm() < 0.9 * least_violation.radius;
  }

  if (has_objective) {
    const BallSolution tangential = tangential_step(least_violation, normal.x);
    step.offset = radius * tangential.x;
    step.multipliers = tangential.multipliers.cwiseProduct(factors.tail(count)) / factors[0];
    step.row_multipliers(near) = tangential.row_multipliers / (factors[0] * radius);
  }
  step.values = problem.functions.values(step.offset);
  return step;
}

}  // namespace sextant
