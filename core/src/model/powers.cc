#include "core/src/model/powers.h"

#include <algorithm>
#include <cmath>

namespace sextant {

Power::Value Power::of(double change) const {
  if (is_plain()) return {change, 1.0, 0.0};
  const double relative = rate * change;
  const double logarithm = std::log1p(relative);
  const double growth = std::expm1(exponent * logarithm);
  const double slope = (1.0 + growth) / (1.0 + relative);
  return {(exponent == 0.0 ? logarithm : growth / exponent) / rate, slope,
          (exponent - 1.0) * rate * slope / (1.0 + relative)};
}

Power::Value Power::of_variable(double change) const {
  // One design near the pole would outweigh all others, and a subproblem's solver looks beyond it.
  if (is_plain() || rate * change >= -0.99) return of(change);
  const double beyond = change + 0.99 / rate;
  const auto [value, slope, curvature] = of(change - beyond);
  return {value + (slope + 0.5 * curvature * beyond) * beyond, slope + curvature * beyond,
          curvature};
}

Power::Value Power::inverse_of(double transformed) const {
  if (is_plain()) return {transformed, 1.0, 0.0};
  // Beyond a thousandfold change, which no sample supports, it goes on as a straight line. A
  // subproblem's solver that looked so far would otherwise be lost.
  const double beyond = std::max(rate * transformed - 7.0, 0.0);
  const double growth = std::expm1(rate * transformed - beyond);
  return {(growth + (1.0 + growth) * beyond) / rate, 1.0 + growth,
          beyond > 0.0 ? 0.0 : rate * (1.0 + growth)};
}

bool are_plain(const Powers& powers) {
  return std::ranges::all_of(powers, &Power::is_plain);
}

Matrix in_powers(const Powers& powers, Matrix changes) {
  for (Index i = 0; i < std::ssize(powers); ++i) {
    if (powers[i].is_plain()) continue;
    for (double& each : changes.row(i)) each = powers[i].of_variable(each).value;
  }
  return changes;
}

}  // namespace sextant
