// Fits the outputs around one evaluation, giving each the simplest model that suits it.
#pragma once

#include "core/src/model/local_frame.h"
#include "core/src/model/modelled_outputs.h"
#include "core/src/model/output_models.h"

namespace sextant {

/// The points for a model around the frame's centre. None unless the successes span the space.
[[nodiscard]] std::optional<Sample> choose_sample(const ModelledOutputs& outputs,
                                                  const LocalFrame& frame);

/// `prior_hessians` is as in OutputMeans, but in search coordinates. Throws NumericalBreakdown.
[[nodiscard]] OutputModels fit_outputs(const ModelledOutputs& outputs, Index centre,
                                       const LocalFrame& frame, Sample sample, bool look_for_noise,
                                       const std::vector<Matrix>& prior_hessians);

}  // namespace sextant
