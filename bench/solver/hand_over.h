// Measures the designs that are handed over when a budget ends.
#pragma once

#include "bench/solver/arguments.h"

namespace sextant::bench {

/// Prints a line for each budget and solver. Returns whether the means are within --most-excess.
[[nodiscard]] bool measure_hand_over(const Arguments& args,
                                     const std::vector<TestProblem>& problems);

}  // namespace sextant::bench
