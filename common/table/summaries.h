// Rows that sum up those above them, such as a total or a mean.
#pragma once

#include <span>
#include <string_view>

namespace sextant {

/// Such as "Total", "mean" or "Std dev". A row may have such a label and still be no summary.
[[nodiscard]] bool is_summary_label(std::string_view cell);

/// Such as "min" or "Maximum".
[[nodiscard]] bool is_label_of_extreme(std::string_view cell);

/// Whether the value is what its label says of those above, as nearly as people round it.
[[nodiscard]] bool sums_up(std::string_view label, double value, std::span<const double> above);

}  // namespace sextant
