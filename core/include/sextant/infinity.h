// The value that stands for "no bound" and "no limit".
#pragma once

#include <limits>

namespace sextant {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

}  // namespace sextant
