// Finds the line that comes nearest to one that is missing, to show the user what is there instead.
#pragma once

#include <string>
#include <string_view>

#include "common/simulator/reading.h"

namespace sextant {

/// A missing value, with the last line that has `words` in any letter case and has a number, else
/// the last line that has them. The problem says where that is, if there is one.
[[nodiscard]] Reading missing_with_nearest_line(std::string problem, const ResultFiles& files,
                                                std::string_view words);

}  // namespace sextant
