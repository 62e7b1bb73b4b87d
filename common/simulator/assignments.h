// Outputs that are printed as `name = value` lines.
#pragma once

#include <functional>
#include <string_view>

#include "common/simulator/reading.h"

namespace sextant {

/// Calls `take` with the name and the value of each such line, in order.
void read_assignments(const ResultFile& file,
                      const std::function<void(std::string_view, Reading)>& take);

}  // namespace sextant
