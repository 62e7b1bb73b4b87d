// The values that a variable may take, and how they are written.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sextant/problem.h"

namespace sextant {

/// Reads back as the same value. That of an integer variable has no decimal point, and that of a
/// choice is its option's name, or kRemovedOptionText.
[[nodiscard]] std::string exact_text(const Variable& variable, double value);

/// The value of a choice in a stored design whose option has been removed.
inline constexpr double kRemovedOption = -1.0;
/// What tables and exports have for it.
inline constexpr std::string_view kRemovedOptionText = "(removed)";

/// The value that stands for the option, or kRemovedOption.
[[nodiscard]] double option_position(const Variable& choice, std::string_view option);

/// For a message about a name that is none of them.
[[nodiscard]] std::string no_such_option(const Variable& choice, std::string_view name);

/// Those of its `values` that lie within its bounds, in rising order and each once.
[[nodiscard]] std::vector<double> values_within_bounds(const Variable& variable);

}  // namespace sextant
