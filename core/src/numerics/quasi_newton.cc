#include "core/src/numerics/quasi_newton.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sextant {
namespace {

/// A step, and the change of the gradient over it.
using Secant = std::pair<Vector, Vector>;

/// Nocedal's two loops. Searches are short, so all secants are kept.
Vector bfgs_direction(const std::vector<Secant>& secants, const Vector& gradient) {
  Vector direction = -gradient;
  std::vector<double> shares(secants.size());
  for (std::size_t k = secants.size(); k-- > 0;) {
    const auto& [step, change] = secants[k];
    shares[k] = step.dot(direction) / step.dot(change);
    direction -= shares[k] * change;
  }
  if (!secants.empty())
    direction *=
        secants.back().first.dot(secants.back().second) / secants.back().second.squaredNorm();
  for (std::size_t k = 0; k < secants.size(); ++k) {
    const auto& [step, change] = secants[k];
    direction += (shares[k] - change.dot(direction) / step.dot(change)) * step;
  }
  return direction / std::max(1.0, 0.5 * direction.lpNorm<Eigen::Infinity>());
}

}  // namespace

Minimum minimize_by_bfgs(const std::function<ValueAndGradient(const Vector&)>& function,
                         Vector start, int most_evaluations, double negligible) {
  constexpr std::size_t kStepsCompared = 4;
  constexpr double kShortestStep = 1e-2;
  Vector x = std::move(start);
  ValueAndGradient here = function(x);
  std::vector<Secant> secants;
  std::vector<double> values = {here.value};
  double length = 1.0;
  for (int k = 1; k < most_evaluations && std::isfinite(here.value) && length > kShortestStep;
       ++k) {
    const Vector step = length * bfgs_direction(secants, here.gradient);
    ValueAndGradient there = function(x + step);
    if (!(there.value <= here.value + 1e-4 * here.gradient.dot(step))) {
      length *= 0.3;
      continue;
    }
    if (step.dot(there.gradient - here.gradient) > 0.0)
      secants.emplace_back(step, there.gradient - here.gradient);
    x += step;
    here = std::move(there);
    length = 1.0;
    values.push_back(here.value);
    if (values.size() > kStepsCompared && values.rbegin()[kStepsCompared] - here.value < negligible)
      break;
  }
  return {std::move(x), here.value};
}

}  // namespace sextant
