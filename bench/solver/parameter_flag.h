// sextant-bench --set NAME=VALUE, the one way to change the default method's table of parameters.
#pragma once

#include <string>
#include <vector>

#include "sextant/problem.h"

namespace sextant::bench {

/// A switch takes 0 or 1, and a list takes numbers with commas. Throws std::runtime_error.
void set_parameters(const std::vector<std::string>& assignments, Settings& settings);

}  // namespace sextant::bench
