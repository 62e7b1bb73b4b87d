// Outputs that are printed as `name = value` lines, or as `name = [1, 2, 3]`.
#pragma once

#include <functional>
#include <string_view>

#include "common/simulator/reading.h"

namespace sextant {

using TakeNamedReading = std::function<void(std::string_view, const Reading&)>;

/// Calls `take` with the name and the value of each such line, in order.
void read_assignments(const SharedFile& file, const TakeNamedReading& take);

}  // namespace sextant
