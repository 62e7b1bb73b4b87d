// A model for reporting slopes. Under noise, a search ends in a cluster of designs that lie too
// close together to show any slope, so the nearest designs are not the best ones to fit.
#pragma once

#include "core/src/model/local_model.h"

namespace sextant {

/// Refits without the nearest points, for as long as that makes the slopes of a noisy objective
/// more certain than in `nearest`, which is what fit_surrogate() gave. None if it does not.
[[nodiscard]] std::optional<Surrogate> refit_without_cluster(const Observations& observations,
                                                             Index centre, const LocalFrame& frame,
                                                             const Surrogate& nearest);

}  // namespace sextant
