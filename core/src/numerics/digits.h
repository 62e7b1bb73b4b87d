// What the decimal digits of numbers tell about how they were printed.
#pragma once

#include "core/src/numerics/linalg.h"

namespace sextant {

/// Of the shortest decimal that gives the same double: 0.0125 has 3 digits, the last at -4.
struct Digits {
  int significant = 0;
  int last_place = 0;
};

[[nodiscard]] Digits digits_of(double value);

/// The double that is nearest to its decimal with so many significant digits, of up to 17.
[[nodiscard]] double rounded_to_digits(double value, int digits);

/// The standard deviation of each value's rounding error, if all the values look as if they were
/// printed with a small number of significant digits or of decimals. Otherwise zeros.
[[nodiscard]] Vector printing_errors(const Vector& values);

}  // namespace sextant
