#include "core/src/methods/mads/more_toraldo.h"

#include <algorithm>

namespace sextant::mads {
namespace {

/// Halves the step, bent at the box's sides, until the quadratic falls by enough.
Vector projected_search(const BoxQuadratic& quadratic, const Vector& x, Vector step) {
  constexpr int kMostHalvings = 30;
  const Vector slope = quadratic.gradient + quadratic.hessian * x;
  const double before = quadratic.at(x);
  for (int halving = 0; halving < kMostHalvings; ++halving, step /= 2.0) {
    Vector end = (x + step).cwiseMax(quadratic.lowest).cwiseMin(quadratic.highest);
    if (quadratic.at(end) <= before + 0.01 * std::min(0.0, slope.dot(end - x))) return end;
  }
  return x;
}

/// How far along a direction of descent the quadratic is least, if not beyond the box's width.
double best_step_length(const BoxQuadratic& quadratic, const Vector& direction, double descent_rate,
                        double curvature) {
  const double across = (quadratic.highest - quadratic.lowest).norm() / direction.norm();
  return curvature * across > descent_rate ? descent_rate / curvature : across;
}

/// Towards the least of the quadratic in the variables that are not at the box's sides.
Vector conjugate_gradient_step(const BoxQuadratic& quadratic, const Vector& x) {
  const Vector is_free =
      (x.array() > quadratic.lowest.array() && x.array() < quadratic.highest.array())
          .cast<double>();
  Vector residual = -is_free.cwiseProduct(quadratic.gradient + quadratic.hessian * x);
  Vector direction = residual;
  Vector step = Vector::Zero(x.size());
  const double enough = 1e-16 * residual.squaredNorm();
  // Twice the number that exact arithmetic needs.
  for (Index k = 0; k < 2 * x.size() && residual.squaredNorm() > enough; ++k) {
    const Vector curved = is_free.cwiseProduct(quadratic.hessian * direction);
    const double before = residual.squaredNorm();
    const double share = best_step_length(quadratic, direction, before, direction.dot(curved));
    step += share * direction;
    if (share * direction.dot(curved) < 0.99 * before) break;  // it has left the box
    residual -= share * curved;
    direction = residual + residual.squaredNorm() / before * direction;
  }
  return step;
}

}  // namespace

Vector more_toraldo(const BoxQuadratic& quadratic) {
  // Each pass can change many sides at once, and the caller iterates too.
  constexpr int kMostPasses = 10;
  Vector x = Vector::Zero(quadratic.gradient.size());
  for (int pass = 0; pass < kMostPasses; ++pass) {
    const double before = quadratic.at(x);
    const Vector slope = quadratic.gradient + quadratic.hessian * x;
    const auto is_blocked = (x.array() <= quadratic.lowest.array() && slope.array() > 0.0) ||
                            (x.array() >= quadratic.highest.array() && slope.array() < 0.0);
    const Vector descent = is_blocked.select(0.0, -slope);
    if (descent.isZero(0.0)) break;
    const double share = best_step_length(quadratic, descent, descent.squaredNorm(),
                                          descent.dot(quadratic.hessian * descent));
    x = projected_search(quadratic, x, share * descent);
    x = projected_search(quadratic, x, conjugate_gradient_step(quadratic, x));
    if (before - quadratic.at(x) <= -1e-6 * before) break;
  }
  return x;
}

}  // namespace sextant::mads
