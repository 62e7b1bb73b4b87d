// How long a method takes to propose a round, on large made-up problems.
#pragma once

#include <string>

namespace sextant::bench {

/// Prints a line for each size.
void print_own_cost(const std::string& method);

/// The peak memory of two gradients' worth of rounds, beside what the stored points take.
void print_memory(const std::string& method);

/// The same as print_own_cost() for 20 variables and a list output of this length.
void print_cost_of_lists(const std::string& method, int length);

}  // namespace sextant::bench
