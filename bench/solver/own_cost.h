// How long a method takes to propose a round, on large made-up problems.
#pragma once

#include <string>

namespace sextant::bench {

/// Prints a line for each size.
void print_own_cost(const std::string& method);

/// The peak memory of two gradients' worth of rounds, beside what the stored points take.
void print_memory(const std::string& method);

}  // namespace sextant::bench
