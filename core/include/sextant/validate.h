// Checks a problem and its settings before any simulation is spent on them.
#pragma once

#include "sextant/problem_definition.h"

namespace sextant {

/// Throws InvalidProblem for the first fault that it finds. That includes an unknown method, an
/// option that the method does not accept, and linear constraints that contradict each other or the
/// bounds.
void validate(const Problem& problem, const Settings& settings);

}  // namespace sextant
