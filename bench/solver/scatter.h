// Studies of scatter and searches under scatter, judged by Monte Carlo on the true formulas.
#pragma once

#include <vector>

#include "bench/solver/arguments.h"
#include "bench/solver/test_problem.h"

namespace sextant::bench {

/// Studies each problem's `best_at` from no results, once for each of Arguments::scatter seeds.
/// Returns whether the figures are within the bounds that the arguments set.
bool measure_studies(const Arguments& args, const std::vector<TestProblem>& problems);

/// Searches each problem until the method stops, and returns the same.
bool measure_searches_under_scatter(const Arguments& args,
                                    const std::vector<TestProblem>& problems);

}  // namespace sextant::bench
