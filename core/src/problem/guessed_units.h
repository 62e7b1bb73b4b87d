// The first guess at a variable's *unit*, which is a change that is meaningful for it, from its
// start and its bounds.
#pragma once

#include "core/src/numerics/linalg.h"
#include "sextant/problem_definition.h"

namespace sextant {

struct ReducedProblem;

/// Whether it has two bounds, neither of them a huge number that stands for none. With a
/// scale or a logarithm, huge bounds are taken as meant.
[[nodiscard]] bool has_both_bounds(const Variable& variable);

/// Whether its unit is only a guess from its start and bounds, which the initial stencil may
/// correct.
[[nodiscard]] bool has_guessed_unit(const Variable& variable);

/// The variable's `scale`, if it has one, else a guess. Bounds such as 1e20 are taken to mean "no
/// bound".
[[nodiscard]] double guessed_unit(const Variable& variable);

/// The same for a variable that is searched in its logarithm: a change of that logarithm.
[[nodiscard]] double guessed_logarithmic_unit(const Variable& variable);

/// The guess that the variable would get with a start of 0. It is the fallback where the start says
/// nothing of the changes that matter, as with 1e-8 for "about 0", or with 300 kelvins.
[[nodiscard]] double zero_start_unit(const Variable& variable);

/// In search coordinates: the unit that each variable would have with a start of 0. A variable
/// that is logarithmic or has a scale keeps its unit.
[[nodiscard]] Vector zero_start_units(const ReducedProblem& problem);

}  // namespace sextant
