// The result of a search with two objectives.
#pragma once

#include <cstddef>
#include <vector>

#include "sextant/history.h"

namespace sextant {

/// The indices of the feasible evaluations that no other feasible one beats in both objectives.
/// Along the list, the first objective rises and the second falls, so it begins with the best
/// design. Of designs that differ by less than 0.1% of the front's extent, one is given, and one
/// that gains less than 0.01% on its neighbour is left out. It is empty for a problem with one
/// objective.
[[nodiscard]] std::vector<std::size_t> front_of(const Problem& problem, const Settings& settings,
                                                History history);

}  // namespace sextant
