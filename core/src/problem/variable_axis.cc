#include "core/src/problem/variable_axis.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/guessed_units.h"

namespace sextant {

VariableAxis::VariableAxis(const Variable& variable, bool logarithmic)
    : origin_(std::clamp(variable.start, variable.lower, variable.upper)),
      lower_(variable.lower),
      upper_(variable.upper),
      logarithmic_(logarithmic),
      unit_(logarithmic ? guessed_logarithmic_unit(variable) : guessed_unit(variable)) {}

double VariableAxis::coordinate(double value) const {
  return (logarithmic_ ? std::log(value / origin_) : value - origin_) / unit_;
}

double VariableAxis::value(double coordinate) const {
  const double rounding = 64.0 * kEpsilon * std::abs(coordinate);
  if (coordinate <= lowest() + rounding) return lower_;
  if (coordinate >= highest() - rounding) return upper_;
  const double change = coordinate * unit_;
  return std::clamp(logarithmic_ ? origin_ * std::exp(change) : origin_ + change, lower_, upper_);
}

double VariableAxis::lowest() const {
  return std::isfinite(lower_) ? coordinate(lower_) : -kInfinity;
}

double VariableAxis::highest() const {
  return coordinate(upper_);
}

}  // namespace sextant
