// One variable as a number without units.
#pragma once

#include "sextant/problem_definition.h"

namespace sextant {

/// It is 0 at the start, and 1 a meaningful change away.
class VariableAxis {
 public:
  VariableAxis(const Variable& variable, bool logarithmic);

  [[nodiscard]] double coordinate(double value) const;
  /// Exactly inside the bounds, and on a bound that it misses by rounding alone.
  [[nodiscard]] double value(double coordinate) const;
  /// d value / d coordinate
  [[nodiscard]] double slope(double value) const { return logarithmic_ ? unit_ * value : unit_; }
  [[nodiscard]] bool is_logarithmic() const { return logarithmic_; }
  [[nodiscard]] double lowest() const;
  [[nodiscard]] double highest() const;

 private:
  double origin_;
  double lower_;
  double upper_;
  bool logarithmic_;
  double unit_;
};

}  // namespace sextant
