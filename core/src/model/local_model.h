// Makes the surrogate around one evaluation: it fits what is unknown, and puts the known formulas
// over that.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "core/src/model/local_frame.h"
#include "core/src/model/surrogate.h"

namespace sextant {

/// The prior means of Hessians, in search coordinates.
struct PriorHessians {
  /// For the objective and each simulated constraint, or for none.
  std::vector<Matrix> of_responses;
  /// By ModelledOutputs::name().
  std::map<std::string, Matrix> of_raw_outputs;
};

/// Returns none unless the successful evaluations span the space. Throws NumericalBreakdown.
[[nodiscard]] std::optional<Surrogate> fit_surrogate(const Observations& observations, Index centre,
                                                     const LocalFrame& frame, bool look_for_noise,
                                                     const PriorHessians& prior = {});

}  // namespace sextant
