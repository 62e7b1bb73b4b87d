// A step ends on the models' limits, and so nearly always misses one of the true limits. A *safe*
// step aims inside them by some multiple of the models' errors, which is its *margin*.
#pragma once

#include "core/src/methods/sqpdfo/analysis.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// The analysis' step. While the best feasible design lags behind the centre, it has as wide a
/// margin as costs a small share of its reduction.
[[nodiscard]] Step step_with_margin(const Analysis& analysis);

/// Adds up to `count` safe steps of various lengths and margins. Each is the one that adds most to
/// the expected improvement of the best feasible design, which must be more than `least_gain`.
void add_safe_steps(const Analysis& analysis, Index count, double least_gain, Batch& batch);

}  // namespace sextant::sqpdfo
