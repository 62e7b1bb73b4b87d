// The solver with slacks and a squared penalty.
#include <algorithm>
#include <cmath>

#include "core/src/methods/mads/box_program.h"
#include "core/src/methods/mads/more_toraldo.h"
#include "core/src/methods/mads/outer_schedule.h"
#include "sextant/infinity.h"

namespace sextant::mads {
namespace {

/// Function (11), of the variables followed by the slacks.
struct AugmentedLagrangian {
  const Quadratics& functions;
  Vector multipliers;
  double mu = 1.0;

  [[nodiscard]] Vector residuals(const Vector& y) const {
    const Index count = multipliers.size();
    return functions.values(y.head(functions.dimension())).tail(count) + y.tail(count);
  }

  [[nodiscard]] double at(const Vector& y) const {
    const Vector left = residuals(y);
    return functions.values(y.head(functions.dimension()))[0] - multipliers.dot(left) +
           0.5 * left.squaredNorm() / mu;
  }

  /// Its Taylor expansion, with the box still to be set.
  [[nodiscard]] BoxQuadratic expansion(const Vector& y) const {
    const Index size = functions.dimension();
    const Index count = multipliers.size();
    Matrix gradients = Matrix::Zero(size + count, 1 + count);
    gradients.topRows(size) = functions.gradients(y.head(size));
    gradients.bottomRightCorner(count, count).setIdentity();
    Vector weights(1 + count);
    weights << 1.0, residuals(y) / mu - multipliers;
    BoxQuadratic model{.gradient = product(gradients, weights),
                       .hessian = inner(gradients.rightCols(count).transpose()) / mu};
    model.hessian.topLeftCorner(size, size) += functions.hessian(y.head(size), weights);
    return model;
  }
};

/// Algorithm 5. Returns the length of the projected gradient that is left.
double minimize_in_box(const AugmentedLagrangian& function, const Vector& lowest,
                       const Vector& highest, double tolerance, Vector& y) {
  constexpr int kMostSteps = 30;
  double radius = 1.0;
  double left = kInfinity;
  for (int iteration = 0; iteration < kMostSteps && radius > 1e-12; ++iteration) {
    BoxQuadratic model = function.expansion(y);
    left = ((y - model.gradient).cwiseMax(lowest).cwiseMin(highest) - y).norm();
    if (left <= tolerance) break;
    model.lowest = (lowest - y).cwiseMax(-radius);
    model.highest = (highest - y).cwiseMin(radius);
    const Vector step = more_toraldo(model);
    const double ratio = (function.at(y + step) - function.at(y)) / model.at(step);
    const double length = step.lpNorm<Eigen::Infinity>();
    // The paper's factors of 0.01 and 100 make the radius swing, and waste every second step.
    if (ratio >= 0.1) y += step;
    if (ratio >= 0.9) radius = std::max(4.0 * length, radius);
    if (!(ratio >= 0.1)) radius = 0.25 * length;
  }
  return left;
}

}  // namespace

/// Algorithm 3.
Vector solve_by_augmented_lagrangian(const BoxProgram& program) {
  const Index size = program.lowest.size();
  const Index count = program.constraint_count();
  Vector lowest(size + count);
  Vector highest(size + count);
  Vector y(size + count);
  lowest << program.lowest, Vector::Zero(count);
  highest << program.highest, Vector::Constant(count, kInfinity);
  y << Vector::Zero(size), (-program.functions.constants().tail(count)).cwiseMax(0.0);

  AugmentedLagrangian function{program.functions, Vector::Zero(count)};
  OuterSchedule schedule{.mu = 1.2};
  for (int outer = 0; outer < OuterSchedule::kMostIterations && !schedule.is_exhausted(); ++outer) {
    function.mu = schedule.mu;
    const double left = minimize_in_box(function, lowest, highest, schedule.optimality, y);
    const Vector residuals = function.residuals(y);
    if (std::max(left, residuals.norm()) <= kSubproblemTolerance) break;
    if ((residuals.array().abs() <= schedule.feasibility).all()) {
      function.multipliers -= residuals / schedule.mu;
      schedule.tighten();
    } else {
      schedule.raise_penalty();
    }
  }
  return y.head(size);
}

}  // namespace sextant::mads
