// For programs that use the library: makes a warm start from one search, to begin another with.
#pragma once

#include "sextant/method.h"
#include "sextant/warm_start_data.h"

namespace sextant {

/// From the evaluations of any method. It has no variables if no simulation succeeded.
[[nodiscard]] WarmStart make_warm_start(const Problem& problem, const Settings& settings,
                                        History history);

}  // namespace sextant
