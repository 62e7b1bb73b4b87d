// The numbers that instruments and archives write where they have no measurement.
#pragma once

#include <span>
#include <vector>

namespace sextant {

/// For each value, whether it is such as 9.9E+37 or -9999, and far from all that are not.
[[nodiscard]] std::vector<bool> find_markers(std::span<const double> values);

}  // namespace sextant
