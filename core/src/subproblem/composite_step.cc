#include "core/src/subproblem/composite_step.h"

#include <algorithm>

#include "core/src/subproblem/ball_program.h"
#include "core/src/tune.h"

namespace sextant {
namespace {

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

/// The rows that the ball can reach, in units of its radius.
Indices reachable(const LinearRows& rows, double radius) {
  Indices near;
  for (Index i = 0; i < rows.size(); ++i) {
    const double reach = 1.2 * radius * rows.normals.col(i).norm();
    if (rows.lower[i] > -reach || rows.upper[i] < reach) near.push_back(i);
  }
  return near;
}

/// Limits that depend on each other can trade huge multipliers that cancel. This keeps only what
/// they push together.
void remove_cancelling_parts(const Matrix& gradients, const LinearRows& rows, BallSolution& solution) {
  const Index count = solution.multipliers.size();
  Vector all(count + rows.size());
  all << solution.multipliers, solution.row_multipliers;
  Indices active;
  for (Index i = 0; i < all.size(); ++i) {
    if (all[i] != 0.0) active.push_back(i);
  }
  if (count == 0 || solution.multipliers.cwiseAbs().maxCoeff() < TUNE(ridge_from, 10.0)) return;
  Matrix normals(gradients.rows(), all.size());
  normals.leftCols(count) = gradients.rightCols(count);
  normals.rightCols(rows.size()) = rows.normals;
  Matrix overlaps = inner(normals(Eigen::all, active));
  const Vector pushes = overlaps * all(active);
  overlaps.diagonal().array() += TUNE(ridge, 1e-6) * overlaps.diagonal().array() + 1e-12;
  all(active) = invert(overlaps) * pushes;
  solution.multipliers = all.head(count);
  solution.row_multipliers = all.tail(rows.size());
}

}  // namespace

Step composite_step(const LocalProblem& problem, double radius) {
  const Index count = problem.lower.size();
  const Vector centre = Vector::Zero(problem.rows.normals.rows());
  const double objective_change =
      radius * problem.functions.gradients(centre).col(0).norm() +
      square(radius) * problem.functions.hessian(centre, Vector::Unit(1 + count, 0)).norm() * 1e-2;
  Vector factors(1 + count);
  factors << (objective_change > 0.0 ? 1.0 / objective_change : 1.0), problem.weights / radius;
  const Rescaled functions(problem.functions, radius, factors);

  const Indices near = reachable(problem.rows, radius);
  LinearRows rows = problem.rows.subset(near);
  rows.lower = (rows.lower / radius).cwiseMin(0.0);
  rows.upper = (rows.upper / radius).cwiseMax(0.0);
  BallProgram program{.functions = functions,
                      .objective_weight = 0.0,
                      .lower = problem.lower.cwiseProduct(factors.tail(count)),
                      .upper = problem.upper.cwiseProduct(factors.tail(count)),
                      .rows = std::move(rows),
                      .radius = objective_change > 0.0 ? TUNE(normal, 0.85) : 1.0};
  BallSolution solution = solve(program, centre);
  const Vector reached = functions.values(solution.x).tail(count);
  Step step{.multipliers = Vector::Zero(count),
            .row_multipliers = Vector::Zero(problem.rows.size()),
            .obstacles = Vector::Zero(count)};
  const double left = violations(reached, program.lower, program.upper).sum();
  if (left > 1e-8) {
    step.obstacles = solution.multipliers;
    step.is_cornered = solution.x.norm() < 0.9 * program.radius;
  }

  if (objective_change > 0.0) {
    const Vector normal = solution.x;
    program.lower = program.lower.cwiseMin(reached);
    program.upper = program.upper.cwiseMax(reached);
    program.objective_weight = 1.0;
    program.price = TUNE(price, 1e4);
    program.radius = 1.0;
    solution = solve(program, normal);
    remove_cancelling_parts(functions.gradients(solution.x), program.rows, solution);
    step.multipliers = solution.multipliers.cwiseProduct(factors.tail(count)) / factors[0];
    step.row_multipliers(near) = solution.row_multipliers / (factors[0] * radius);

    // A search that ran out of iterations may have left the constraints.
    program.objective_weight = 0.0;
    program.price = 1.0;
    program.radius = 1.1;
    solution = solve(program, solution.x);
    const Vector values = functions.values(solution.x);
    const Vector before = functions.values(centre).tail(count);
    const double gained = violations(before, program.lower, program.upper).sum();
    const double lost = violations(values.tail(count), program.lower, program.upper).sum();
    if (lost > 0.5 * gained + 1e-6 * solution.x.norm() || values[0] > functions.values(normal)[0]) solution.x = normal;
  }
  step.offset = radius * solution.x;
  step.values = problem.functions.values(step.offset);
  return step;
}

}  // namespace sextant
