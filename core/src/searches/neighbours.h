// The designs whose discrete values are next to those of another.
#pragma once

#include "core/src/searches/shared_history.h"

namespace sextant::searches {

/// The admissible designs that differ from this one by one step of one discrete variable.
[[nodiscard]] std::vector<Point> neighbours_of(const ReducedProblem& problem, const Point& point);

/// Whether no discrete variable differs by more than one step.
[[nodiscard]] bool are_within_one_step(const ReducedProblem& problem, const Point& a,
                                       const Point& b);

/// The search's failed designs with these discrete values; 0 if one with them has succeeded.
[[nodiscard]] Index failures_with(const SharedHistory& history, const LocalSearch& search,
                                  const Point& point);

/// Sentences for the verdict of a search, each after a blank: which other discrete values it has
/// simulated, and which only its models have ruled out.
[[nodiscard]] std::string what_was_tried(const SharedHistory& history, const LocalSearch& search);

}  // namespace sextant::searches
