// One-at-a-time screening: what the initial stencil, whose designs each move one variable, shows of
// each output.
#pragma once

#include <vector>

#include "core/src/model/local_frame.h"
#include "core/src/model/modelled_outputs.h"

namespace sextant {

struct Screening {
  /// The median of the slopes that are not about 0; infinite if there is none.
  double median_slope = 0.0;
  /// The coordinates on which the output may depend: all but those whose step left it exactly
  /// unchanged.
  Indices variables;
};

/// One for each output. There must be two successes.
[[nodiscard]] std::vector<Screening> screen_outputs(const ModelledOutputs& outputs,
                                                    const LocalFrame& frame);

}  // namespace sextant
