// The first designs of a search: a base, and one step from it along each axis.
//
// The base is the start, unless the stencil is *shifted*. A start of 0 in one factor of a product
// hides that an output depends on the other factors, so the base then lies a little beside the
// start, and is the second design. The functions here place that base, and recognize it in a
// history.
#pragma once

#include "core/src/model/sampling_region.h"
#include "core/src/problem/batch.h"

namespace sextant {

/// The length of the stencil's steps in units, for fair slopes. It has many digits, or round
/// outputs at round points would look as if they had been printed short.
inline constexpr double kStencilLength = 0.1004987562112089;

/// The stencil is sought among at most this many of the first successes.
[[nodiscard]] inline Index most_stencil_points(Index dimension) {
  return 2 * dimension + 5;
}

/// Whether a shift is worth the one more simulation that it costs.
[[nodiscard]] bool is_shift_worthwhile(const ReducedProblem& problem);

/// The search coordinates of the shifted base, about `length` from the start, which must be the
/// frame's centre. The same arguments give the same base.
[[nodiscard]] Vector shifted_base(const ReducedProblem& problem, const LocalFrame& frame,
                                  double length);

/// The evaluation that is the base: the first success, or the second if more steps along an axis
/// leave from that. It reads only the history, which may come from any method or from an import.
[[nodiscard]] Index stencil_base(const Observations& observations);

/// The only coordinate in which an offset is not 0, or -1 if there is no such coordinate.
[[nodiscard]] Index single_axis(const Vector& offset);

/// Adds designs in the directions that the successful and pending ones do not span yet. Spare room
/// goes to the opposite sides, and then to random directions.
void add_stencil(const SamplingRegion& region, Random& random, Batch& batch);

}  // namespace sextant
