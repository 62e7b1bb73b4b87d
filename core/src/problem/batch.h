// The designs of one proposal, as they are collected.
#pragma once

#include <vector>

#include "core/src/problem/observations.h"

namespace sextant {

/// Accepts only designs that are finite, inside the bounds and linear constraints, and new, and no
/// more of them than are wanted.
class Batch {
 public:
  Batch(const Observations& observations, int wanted)
      : observations_(&observations), wanted_(wanted) {}

  /// Returns the index that the design will have in the history, if it is accepted.
  std::optional<Index> add(const Vector& coordinates);
  std::optional<Index> add_point(Point point);

  /// Keeps room for `count` designs free, until it is called again.
  void reserve(Index count) { reserved_ = count; }

  [[nodiscard]] Index room() const { return wanted_ - reserved_ - std::ssize(points_); }
  [[nodiscard]] bool empty() const { return points_.empty(); }
  [[nodiscard]] const std::vector<Point>& points() const { return points_; }
  /// The designs that are running or in this batch, as (coordinates - origin) / units.
  [[nodiscard]] Matrix pending_offsets(const Vector& origin, const Vector& units) const;

 private:
  const Observations* observations_;
  Index wanted_;
  Index reserved_ = 0;
  std::vector<Point> points_;
  std::vector<Vector> coordinates_;
};

}  // namespace sextant
