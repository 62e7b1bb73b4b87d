// What the searches have shown, once none has another design to try.
#pragma once

#include "core/src/searches/runs.h"

namespace sextant::searches {

/// For a round that has stayed empty while nothing is pending.
[[nodiscard]] Stop verdict(Round& round);

}  // namespace sextant::searches
