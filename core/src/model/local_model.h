// Fits the surrogate around one evaluation.
#pragma once

#include <optional>

#include "core/src/model/frame.h"
#include "core/src/model/surrogate.h"

namespace sextant {

/// How many points a model rests on.
[[nodiscard]] Index sample_size(Index dimension);

/// None unless the successful evaluations span the space. Throws NumericalBreakdown.
/// The outputs' expected Hessians are in search coordinates.
[[nodiscard]] std::optional<Surrogate> fit_surrogate(const Observations& seen, Index centre,
                                                     const Frame& frame, bool look_for_noise,
 const std::vector<Matrix>& expected_hessians = {});

}  // namespace sextant
