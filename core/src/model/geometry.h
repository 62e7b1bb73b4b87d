// Chooses points for what they teach the models.
#pragma once

#include "core/src/model/frame.h"
#include "core/src/model/surrogate.h"
#include "core/src/numerics/random.h"
#include "core/src/problem/batch.h"

namespace sextant {

/// Where new points may go: about `distance` from the anchor, inside the rows. All in the frame.
struct Neighbourhood {
  const Observations& seen;
  const Frame& frame;
  const LinearRows& rows;
  Vector anchor;
  double distance = 0.0;

  /// The nearest admissible offset to the one that lies `share` of the distance along a direction.
  [[nodiscard]] Vector towards(const Vector& direction, double share = 1.0) const;
};

[[nodiscard]] bool is_near_any(const Vector& offset, const Matrix& others, double distance);

/// Of length 1.
[[nodiscard]] Vector random_direction(Index dimension, Random& random);

/// A random offset of about this length that moves every variable, also those on a bound.
[[nodiscard]] Vector mixed_offset(const LinearRows& rows, double length, Random& random);

/// Before there is a model: adds points in the directions that those which succeeded or are
/// expected do not span. Spare room goes to the opposite sides, and then to random directions.
void add_stencil(const Neighbourhood& around, Random& random, Batch& batch);

/// Fills the batch, each time with the candidate at which the weighted sum of the outputs is least
/// known, given the anchor and the points that are expected. `preferred` directions come first.
void add_least_known(const Neighbourhood& around, const Surrogate& surrogate, const Vector& weights,
                     const Matrix& preferred, Random& random, Batch& batch);

}  // namespace sextant
