// How well the model of the box predicts, and how well it ranks the inputs.
#pragma once

#include "bench/solver/arguments.h"

namespace sextant::bench {

/// Samples each problem's box, and compares the model with the true objective. Returns whether the
/// errors are within the bounds that the arguments set.
bool measure_effects(const Arguments& args, const std::vector<TestProblem>& problems);

}  // namespace sextant::bench
