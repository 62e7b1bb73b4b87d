// Fits the surrogate around one evaluation, giving each output the simplest model that suits it.
#pragma once

#include <optional>

#include "core/src/model/local_frame.h"
#include "core/src/model/surrogate.h"

namespace sextant {

/// Returns none unless the successful evaluations span the space. Throws NumericalBreakdown.
/// `prior_hessians` is empty, or has the prior mean of each output's Hessian in search coordinates.
[[nodiscard]] std::optional<Surrogate> fit_surrogate(
    const Observations& observations, Index centre, const LocalFrame& frame, bool look_for_noise,
    const std::vector<Matrix>& prior_hessians = {});

}  // namespace sextant
