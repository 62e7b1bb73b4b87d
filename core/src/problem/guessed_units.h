// The first guess at a variable's meaningful change, from its start and its bounds.
#pragma once

#include "sextant/problem_definition.h"

namespace sextant {

/// Its `scale`, if it has one. Bounds such as 1e20 are taken to mean "none".
[[nodiscard]] double guessed_unit(const Variable& variable);

/// Of the variable's logarithm.
[[nodiscard]] double guessed_logarithmic_unit(const Variable& variable);

/// The guess if the start said nothing of the variable's size, as a start of 1e-8 for "about 0" or
/// of 300 kelvins does not.
[[nodiscard]] double neutral_unit(const Variable& variable);

}  // namespace sextant
