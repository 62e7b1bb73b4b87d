// The points of one proposal, as they are collected.
#pragma once

#include <vector>

#include "core/src/problem/observations.h"

namespace sextant {

/// Takes only finite, admissible and new points, and no more than are wanted.
class Batch {
 public:
  Batch(const Observations& seen, int wanted) : seen_(&seen), wanted_(wanted) {}

  /// The place that the point will have in the history, if it is taken.
  std::optional<Index> add(const Vector& coordinates);
  std::optional<Index> add_point(Point point);

  /// Keeps so many places free until the next call.
  void hold_back(Index places) { held_back_ = places; }

  [[nodiscard]] Index room() const { return wanted_ - held_back_ - std::ssize(points_); }
  [[nodiscard]] bool empty() const { return points_.empty(); }
  [[nodiscard]] const std::vector<Point>& points() const { return points_; }
  /// The points that are running or in this batch, as (coordinates - origin) / units.
  [[nodiscard]] Matrix expected_offsets(const Vector& origin, const Vector& units) const;

 private:
  const Observations* seen_;
  Index wanted_;
  Index held_back_ = 0;
  std::vector<Point> points_;
  std::vector<Vector> coordinates_;
};

}  // namespace sextant
