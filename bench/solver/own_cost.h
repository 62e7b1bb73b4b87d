// How long a method takes to propose a round, on large made-up problems.
#pragma once

#include <string>

namespace sextant::bench {

/// Prints a line for each size.
void print_own_cost(const std::string& method);

}  // namespace sextant::bench
