#include "core/src/methods/dynamic_q/spherical_program.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/dynamic_q/leap_frog.h"
#include "core/src/numerics/quadratic_program.h"
#include "sextant/infinity.h"

namespace sextant::dynamic_q {
namespace {

/// The penalties of LfopC's first two phases. The mild one converges fast, and the stiff one then
/// identifies the active constraints.
constexpr double kMildPenalty = 1e2;
constexpr double kStiffPenalty = 1e4;

/// The penalties are fixed numbers, so the step is measured in move limits and each function in its
/// change over one. The move limit becomes the last constraint.
SphericalProgram normalized(const SphericalProgram& program) {
  const double unit = program.move_limit;
  const Index count = program.lower.size();
  SphericalProgram result{.slopes = Matrix::Zero(program.slopes.rows(), count + 2),
                          .curvatures = Vector::Ones(count + 2),
                          .lower = Vector::Constant(count + 1, -kInfinity),
                          .upper = Vector::Constant(count + 1, 0.5),
                          .lowest_step = program.lowest_step / unit,
                          .highest_step = program.highest_step / unit};
  const Vector violated = violations(Vector::Zero(count), program.lower, program.upper);
  for (Index i = 0; i <= count; ++i) {
    const double curvature = square(unit) * program.curvatures[i];
    // Curvature counts for little: where it is large, it keeps the step well inside the limit.
    double change = std::max(unit * program.slopes.col(i).norm(), 0.1 * std::abs(curvature));
    // A flat constraint that is far from holding must not outweigh the move limit.
    if (i > 0) change = std::max(change, violated[i - 1] * 0.3);
    if (change < 1e-300) change = 1.0;
    result.slopes.col(i) = program.slopes.col(i) * (unit / change);
    result.curvatures[i] = curvature / change;
    if (i == 0) continue;
    result.lower[i - 1] = program.lower[i - 1] / change;
    result.upper[i - 1] = program.upper[i - 1] / change;
  }
  return result;
}

Vector constraint_changes(const SphericalProgram& program, const Vector& step) {
  const Index count = program.lower.size();
  return program.slopes.rightCols(count).transpose() * step +
         0.5 * step.squaredNorm() * program.curvatures.tail(count);
}

/// Minimizes objective_weight * objective + penalty * the sum of the squared violations.
Vector minimize_penalized(const SphericalProgram& program, double objective_weight, double penalty,
                          const Vector& start, double tolerance) {
  const Index count = program.lower.size();
  Vector changes(1 + count);
  Vector weights(1 + count);
  const auto gradient_at = [&](const Vector& step, Vector& gradient) {
    changes.noalias() = program.slopes.transpose() * step;
    changes += 0.5 * step.squaredNorm() * program.curvatures;
    const auto values = changes.tail(count);
    weights << objective_weight,
        2.0 * penalty * (values - values.cwiseMax(program.lower).cwiseMin(program.upper));
    gradient.noalias() = program.slopes * weights;
    gradient +=
        weights.dot(program.curvatures) * step +
        2.0 * penalty * (step - step.cwiseMax(program.lowest_step).cwiseMin(program.highest_step));
  };
  const Vector end =
      leap_frog(gradient_at, start, 2.0 * penalty * static_cast<double>(count), tolerance);
  return end.allFinite() ? end : start;
}

/// Turns the limits that the values lie beyond into equalities.
void fix_violated_limits(const Vector& values, Vector& lower, Vector& upper) {
  for (Index i = 0; i < values.size(); ++i) {
    if (values[i] < lower[i]) upper[i] = lower[i];
    if (values[i] > upper[i]) lower[i] = upper[i];
  }
}

}  // namespace

Vector solve(const SphericalProgram& program) {
  SphericalProgram unit = normalized(program);
  Vector step = Vector::Zero(program.slopes.rows());
  // The first phase need only come near; the others decide how closely the method can converge.
  step = minimize_penalized(unit, 1.0, kMildPenalty, step, 1e-7);
  step = minimize_penalized(unit, 1.0, kStiffPenalty, step, 1e-7);

  // A penalty leaves exactly the active constraints violated. The last phase meets them.
  fix_violated_limits(constraint_changes(unit, step), unit.lower, unit.upper);
  fix_violated_limits(step, unit.lowest_step, unit.highest_step);
  step = minimize_penalized(unit, 0.0, 1.0, step, 1e-12);
  step *= program.move_limit / std::max(1.0, step.norm());
  return step.cwiseMax(program.lowest_step).cwiseMin(program.highest_step);
}

}  // namespace sextant::dynamic_q
