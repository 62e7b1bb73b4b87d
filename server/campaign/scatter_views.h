// The figures of a design's scatter, as the API gives them.
#pragma once

#include "sextant/scatter.h"
#include "sextant/v1/scatter.pb.h"

namespace sextant {

[[nodiscard]] v1::ScatterFigures scatter_view(const Problem& problem,
                                              const ScatterFigures& figures);

}  // namespace sextant
