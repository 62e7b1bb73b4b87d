// The models need a result along each coordinate, and an option that always fails gives none.
#pragma once

#include <vector>

#include "core/src/problem/search_space.h"
#include "sextant/history.h"

namespace sextant::searches {

/// The history, in which the first failure of each such option is replaced by the result `best`
/// with that option. So the models take it to change nothing, and the search can go on. That design
/// is not admissible, and so never a centre. Empty if no option needs one.
[[nodiscard]] std::vector<Evaluation> with_failing_options_filled_in(const SearchSpace& space,
                                                                     History history, Index best);

}  // namespace sextant::searches
