// The checkpoint of a global search from before evaluations had a provenance. It is the only record
// of that campaign's optima, so these are still read from it.
#pragma once

#include "core/src/searches/shared_history.h"

namespace sextant::searches {

/// The best design of each search that had ended, and whether it converged. None for another text.
[[nodiscard]] std::vector<Optimum> ends_in_released_checkpoint(const SharedHistory& history,
                                                               std::string_view checkpoint);

}  // namespace sextant::searches
