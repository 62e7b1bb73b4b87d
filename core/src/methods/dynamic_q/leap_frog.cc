#include "core/src/methods/dynamic_q/leap_frog.h"

#include <cmath>

namespace sextant::dynamic_q {
namespace {

/// A trajectory needs a few times the root of the condition number, which the penalties raise to
/// 1e5.
constexpr int kMostLeaps = 4000;
/// Half of the move limit, so that one leap cannot cross the whole feasible region.
constexpr double kLongestLeap = 0.5;
/// So many gradients in a row that oppose the one before mean that the time step is unstable.
constexpr int kMostReversals = 3;
/// After each calm leap, the factor by which the time step grows rises by this much.
constexpr double kTimeStepGrowth = 1e-3;
/// After so many restarts in a row, the mass is stopped altogether.
constexpr int kMostRestarts = 2;

}  // namespace

Vector leap_frog(const GradientField& gradient_at, Vector x, double curvature, double tolerance) {
  double time_step = 0.5 / std::sqrt(curvature);
  double growth = 1.0;
  int reversals = 0;
  int restarts = 0;
  Vector gradient(x.size());
  gradient_at(x, gradient);
  Vector velocity = -0.5 * time_step * gradient;
  Vector last_x = x;
  Vector last_gradient = gradient;
  Vector last_velocity = velocity;

  for (int leap = 0; leap < kMostLeaps && gradient.norm() > tolerance; ++leap) {
    const double length = time_step * velocity.norm();
    if (length > kLongestLeap) {
      velocity *= kLongestLeap / length;
    } else {
      growth += kTimeStepGrowth;
      time_step *= growth;
    }
    if (reversals >= kMostReversals) {
      time_step /= 2.0;
      x = 0.5 * (x + last_x);
      velocity = 0.25 * (velocity + last_velocity);
      reversals = 0;
    }

    last_x = x;
    last_velocity = velocity;
    last_gradient.swap(gradient);
    x += time_step * velocity;
    gradient_at(x, gradient);
    velocity -= time_step * gradient;
    reversals = gradient.dot(last_gradient) > 0.0 ? 0 : reversals + 1;
    if (reversals > 0) growth = 1.0;

    if (velocity.squaredNorm() > last_velocity.squaredNorm()) {
      restarts = 0;
      continue;
    }
    // The mass is climbing: go back half way, with less speed.
    x = 0.5 * (x + last_x);
    velocity = (++restarts > kMostRestarts ? 0.0 : 0.25) * (velocity + last_velocity);
    gradient_at(x, gradient);
    velocity -= time_step * gradient;
  }
  return x;
}

}  // namespace sextant::dynamic_q
