// Checks the laws of scatter, and what is asked of them.
#pragma once

#include "sextant/problem_definition.h"

namespace sextant {

/// Throws InvalidProblem.
void validate_scatter(const Problem& problem, const Settings& settings);

}  // namespace sextant
