// Fits the surrogate around one evaluation, giving each output the simplest model that suits it.
#pragma once

#include <optional>

#include "core/src/model/frame.h"
#include "core/src/model/surrogate.h"

namespace sextant {

/// None unless the successful evaluations span the space. Throws NumericalBreakdown.
/// The outputs' expected Hessians are in search coordinates.
[[nodiscard]] std::optional<Surrogate> fit_surrogate(
    const Observations& seen, Index centre, const Frame& frame, bool look_for_noise,
    const std::vector<Matrix>& expected_hessians = {});

}  // namespace sextant
