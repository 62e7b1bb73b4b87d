// How a search uses the results from before a constant was changed.
#pragma once

#include <optional>

#include "core/src/problem/reduced_problem.h"

namespace sextant::searches {

/// The problem as the search is to see it; none if that is as it was stated.
///
/// It starts at the best design of the last earlier constants. And until the present ones have
/// enough results for a model, each constant that has changed is a coordinate, which no step moves.
/// For that, its bounds take in its earlier values. One that changed in step with others needs no
/// coordinate of its own, and has no bounds.
[[nodiscard]] std::optional<Problem> with_earlier_constants(const ReducedProblem& stated,
                                                            History history);

}  // namespace sextant::searches
