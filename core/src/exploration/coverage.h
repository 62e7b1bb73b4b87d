// Whether results say enough of the whole box. Cross-validation cannot tell: sweeps from one design
// predict each other perfectly, whatever lies between them.
#pragma once

#include <string>

#include "core/src/exploration/input_box.h"
#include "core/src/model/spread_results.h"

namespace sextant {

/// Why they do not, in a clause. Empty if they do. `positions` are those of box.results().
[[nodiscard]] std::string why_not_covered(const InputBox& box, const Matrix& positions,
                                          const SpreadResults& spread);

}  // namespace sextant
