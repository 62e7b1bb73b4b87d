// Where points may lie, in search coordinates, with the box kept apart from the general rows.
#pragma once

#include "core/src/problem/search_space.h"

namespace sextant {

struct Ball {
  Vector centre;
  double radius = 0.0;
};

struct Region {
  explicit Region(const SearchSpace& space);

  /// Up to rounding.
  [[nodiscard]] bool contains(const Vector& x) const;
  /// A ball inside the rows and near x, as wide as asked for if there is room.
  [[nodiscard]] Ball ball_near(const Vector& x, double radius) const;

  Vector lowest;
  Vector highest;
  /// The whole polytope, with normals of length 1; empty if it is the box.
  LinearRows rows;
};

}  // namespace sextant
