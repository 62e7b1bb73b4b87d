// Where new sample points may go, and random directions for them.
#pragma once

#include "core/src/model/local_frame.h"
#include "core/src/numerics/random.h"

namespace sextant {

/// New designs go about `distance` from the anchor, inside the rows. All of these are in the
/// frame's coordinates.
struct SamplingRegion {
  const Observations& observations;
  const LocalFrame& frame;
  const LinearRows& rows;
  Vector anchor;
  double distance = 0.0;

  /// The nearest admissible offset to the one that lies `share` of the distance along a direction.
  [[nodiscard]] Vector towards(const Vector& direction, double share = 1.0) const;
};

/// The offsets of those among these evaluations that lie nearest to the centre.
[[nodiscard]] Matrix near_offsets(const SamplingRegion& region, const Indices& which);

[[nodiscard]] bool is_near_any(const Vector& offset, const Matrix& others, double distance);

/// A random vector of length 1.
[[nodiscard]] Vector random_direction(Index dimension, Random& random);

/// A random offset of about this length that moves every variable, also those on a bound.
[[nodiscard]] Vector offset_in_all_variables(const LinearRows& rows, double length, Random& random);

}  // namespace sextant
