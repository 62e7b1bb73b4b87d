// The optima of a global search. They follow from the stored evaluations, and so outlast a
// checkpoint.
#pragma once

#include "core/src/searches/runs.h"

namespace sextant::searches {

/// As Method::optima(), from the searches that have ended.
[[nodiscard]] std::vector<Optimum> optima_of(const Round& round);

/// For a checkpoint that is empty or does not fit: adds each search that the evaluations show to
/// have come to its end. The problem may have been edited since, so models are fitted at its best
/// design. If they see something to gain there, the search is only paused.
void recover_searches(Round& round, std::string_view checkpoint);

}  // namespace sextant::searches
