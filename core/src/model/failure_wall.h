// Learns the edge of a region in which the simulator fails.
#pragma once

#include <optional>

#include "core/src/model/frame.h"

namespace sextant {

/// The simulator is thought to work where normal' x + curvature |x|^2 / 2 <= room.
struct FailureWall {
  /// Of length 1.
  Vector normal;
  double curvature = 0.0;
  /// Positive, as the centre is on the good side.
  double room = 0.0;

  /// Its tangent plane.
  [[nodiscard]] LinearRows row() const;
  /// The offset, moved back along the normal by as much as it lies beyond the wall.
  [[nodiscard]] Vector pulled_back(const Vector& offset) const;
};

/// How many of the latest finished evaluations failed in a row.
[[nodiscard]] Index failures_in_a_row(const Observations& seen);

/// The central one of the spheres and planes that part the nearby failures from the successes, so
/// that a point on it halves what is unknown. None while failures are few enough to be chance.
[[nodiscard]] std::optional<FailureWall> failure_wall(const Observations& seen, const Frame& frame);

}  // namespace sextant
