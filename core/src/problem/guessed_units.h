// The first guess at a variable's meaningful change, from its start and its bounds.
#pragma once

#include "core/src/numerics/linalg.h"
#include "sextant/problem_definition.h"

namespace sextant {

struct ReducedProblem;

/// Whether its unit is only a guess from its start and bounds, which the initial stencil may
/// correct.
[[nodiscard]] bool has_guessed_unit(const Variable& variable);

/// Its `scale`, if it has one. Bounds such as 1e20 are taken to mean "none".
[[nodiscard]] double guessed_unit(const Variable& variable);

/// Of the variable's logarithm.
[[nodiscard]] double guessed_logarithmic_unit(const Variable& variable);

/// The guess if the start said nothing of the variable's size, as a start of 1e-8 for "about 0" or
/// of 300 kelvins does not.
[[nodiscard]] double neutral_unit(const Variable& variable);

/// In search coordinates: the unit that each variable would have with a start of 0. A variable
/// that is logarithmic or has a scale keeps its unit.
[[nodiscard]] Vector neutral_units(const ReducedProblem& problem);

}  // namespace sextant
