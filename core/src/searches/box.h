// The box between the bounds, in which a global search measures distances and draws designs.
#pragma once

#include "core/src/searches/runs.h"

namespace sextant::searches {

/// A *position* has, for each search coordinate, the share of the way from its lower to its upper
/// bound. Distances are the largest difference between two positions.
class Box {
 public:
  /// Every variable must have two bounds. The history must outlive it.
  explicit Box(const SharedHistory& history);

  /// The length of each side, in search coordinates.
  [[nodiscard]] const Vector& sides() const { return sides_; }
  [[nodiscard]] Vector position(const Point& point) const;
  /// For an evaluation inside the search space.
  [[nodiscard]] const Vector& position(Index evaluation) const;
  [[nodiscard]] double distance(Index a, Index b) const;
  /// The distance to the nearest design of the history, whatever became of it.
  [[nodiscard]] double distance_to_history(const Point& point) const;

  /// The bounds and the linear constraints, for offsets from a position inside them.
  [[nodiscard]] LinearRows rows_around(const Vector& position) const;
  /// The nearest design that may be simulated.
  [[nodiscard]] Point point_at(const Vector& position) const;
  [[nodiscard]] Point random_point(Random& random) const;
  /// Of a few random designs, the one that is farthest from all of the history.
  [[nodiscard]] Point space_filling_point(Random& random) const;

 private:
  const SharedHistory& history_;
  Vector lowest_;
  Vector sides_;
  /// By evaluation, computed when first needed. Empty for one outside the search space.
  mutable std::vector<Vector> positions_;
};

}  // namespace sextant::searches
