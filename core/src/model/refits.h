// Further models around one design, for reporting slopes and their errors.
#pragma once

#include "core/src/model/local_model.h"

namespace sextant {

/// A model on the nearest designs alone, if those show far less noise than this one has found. That
/// was no noise then, but its misfit at far designs, such as those of a sample of the box.
[[nodiscard]] std::optional<Surrogate> refit_if_noise_is_refuted(const Observations& observations,
                                                                 Index centre,
                                                                 const LocalFrame& frame,
                                                                 const Surrogate& model);

/// Under noise, a search ends in a cluster of designs that lie too close together to show any
/// slope. This refits without the nearest ones, where that makes the slopes of a noisy
/// objective more certain than in `nearest`, which is what fit_surrogate() gave. None if it does
/// not.
[[nodiscard]] std::optional<Surrogate> refit_without_cluster(const Observations& observations,
                                                             Index centre, const LocalFrame& frame,
                                                             const Surrogate& nearest);

/// Refits without every fourth design. A model's own errors take its fitted kernel for the true
/// one, and so are too small. How far the two models' slopes differ shows what they leave out.
[[nodiscard]] std::optional<Surrogate> refit_on_fewer(const Observations& observations,
                                                      Index centre, const LocalFrame& frame);

}  // namespace sextant
