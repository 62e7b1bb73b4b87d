// Reads --option NAME=VALUE.
#pragma once

#include <string>

#include "sextant/problem.h"

namespace sextant::bench {

/// Adds the entry to Settings::options, in the type that the chosen method declares. Multipliers
/// are written as c1:-0.3,c2:4. Throws std::runtime_error if the text does not have that type.
void set_option(const std::string& assignment, Settings& settings);

}  // namespace sextant::bench
