// What sqpdfo remembers of its direct search.
#pragma once

#include "core/src/numerics/linalg.h"

namespace sextant::sqpdfo {

/// Polls come in sweeps, each from the largest size to the smallest.
struct Poll {
  /// In units.
  static constexpr double kLargestSize = 1.0;

  double size = kLargestSize;
  int successes = 0;
  bool has_sweep_gained = false;
  /// Sweeps in a row without a success.
  int idle_sweeps = 0;
  /// Whether a constraint was violated that gives no hint of where it holds.
  bool lacks_slope = false;

  /// The centre at which the poll under way began, or -1, and the history's length then.
  Index origin = -1;
  Index first = 0;
  /// Those that it has yet to try.
  Indices directions;
  Index wide_points_left = 0;
  /// Its latest point, and that point's direction and distance in sizes.
  Index latest = -1;
  Index latest_direction = 0;
  double stretch = 1.0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(size, successes, has_sweep_gained, idle_sweeps, lacks_slope, origin, first, directions,
            wide_points_left, latest, latest_direction, stretch);
  }
};

}  // namespace sextant::sqpdfo
