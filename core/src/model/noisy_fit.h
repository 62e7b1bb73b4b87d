// A model for reporting slopes. A search under noise ends in a crowd of points that are too close
// together to show any, so the nearest points are not the best ones.
#pragma once

#include "core/src/model/local_model.h"

namespace sextant {

/// Refits without the nearest points, for as long as that makes the slopes of a noisy objective
/// more certain than in `nearest`, which is what fit_surrogate() gave. None if it does not.
[[nodiscard]] std::optional<Surrogate> fit_beyond_noise(const Observations& seen, Index centre,
                                                        const Frame& frame,
                                                        const Surrogate& nearest);

}  // namespace sextant
