// What sqpdfo remembers of its direct search.
#pragma once

#include "core/src/numerics/linalg.h"

namespace sextant::sqpdfo {

/// A poll is a search step of random designs, followed by steps along the axes. Polls come in
/// *sweeps*, each from the largest size to the smallest.
struct Poll {
  /// In units.
  static constexpr double kLargestSize = 1.0;

  double size = kLargestSize;
  int successes = 0;
  bool has_sweep_succeeded = false;
  /// Sweeps in a row without a success.
  int failed_sweeps = 0;
  /// Whether a constraint was violated that gives no hint of where it holds.
  bool lacks_slope = false;

  /// The centre at which the poll under way began, or -1, and the history's length then.
  Index origin = -1;
  Index first = 0;
  /// The directions that it has yet to try.
  Indices directions;
  Index search_points_left = 0;
  /// Its latest point, and that point's direction and distance in sizes.
  Index latest = -1;
  Index latest_direction = 0;
  double expansion = 1.0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(size, successes, has_sweep_succeeded, failed_sweeps, lacks_slope, origin, first,
            directions, search_points_left, latest, latest_direction, expansion);
  }
};

}  // namespace sextant::sqpdfo
