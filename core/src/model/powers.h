// Sizes act by powers: a stress goes as 1/t, and a buckling load as t^3. In the right powers of its
// variables and of itself, such an output is nearly linear.
#pragma once

#include <vector>

#include "core/src/numerics/linalg.h"

namespace sextant {

/// Box and Cox's transformation of a change: ((1 + rate change)^exponent - 1) / (exponent rate).
/// It is 0 at the centre and has a slope of 1 there. So slopes, noise and their errors at the
/// centre mean the same in any power.
struct Power {
  /// The quantity's relative change for a change of 1. With 0, it stays as it is.
  double rate = 0.0;
  /// 0 stands for the logarithm.
  double exponent = 1.0;

  /// A value, with its first and second derivative.
  struct Value {
    double value;
    double slope;
    double curvature;
  };

  [[nodiscard]] bool is_plain() const { return rate == 0.0 || exponent == 1.0; }
  [[nodiscard]] Value of(double change) const;
  /// The same, but below a hundredth of the quantity it goes on as a parabola.
  [[nodiscard]] Value of_variable(double change) const;
  /// For the exponents 0 and 1, whose inverses are defined everywhere.
  [[nodiscard]] Value inverse_of(double transformed) const;
};

/// One for each variable, or one for each output.
using Powers = std::vector<Power>;

[[nodiscard]] bool are_plain(const Powers& powers);

/// Applies each variable's power to its row.
[[nodiscard]] Matrix in_powers(const Powers& powers, Matrix changes);

struct ModelPowers {
  Powers variables;
  Powers outputs;
};

}  // namespace sextant
