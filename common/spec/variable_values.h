// The values that a variable may take, and how they are written.
#pragma once

#include <string>
#include <vector>

#include "sextant/problem.h"

namespace sextant {

/// Reads back as the same value. That of an integer variable has no decimal point.
[[nodiscard]] std::string exact_text(const Variable& variable, double value);

/// Those of its `values` that lie within its bounds, in rising order and each once.
[[nodiscard]] std::vector<double> values_within_bounds(const Variable& variable);

}  // namespace sextant
