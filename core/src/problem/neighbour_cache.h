// The evaluations of a long history that lie near a centre, so that a round need not read all the
// others.
#pragma once

#include <algorithm>

#include "core/src/numerics/linalg.h"
#include "sextant/history.h"

namespace sextant {

/// The default value excludes nothing.
struct NeighbourCache {
  /// Whether the coordinates lie so deep inside the ball that all their near neighbours are
  /// members.
  [[nodiscard]] bool covers(const Vector& coordinates) const {
    return history_length > 0 && (coordinates - centre).cwiseQuotient(units).norm() < 0.5 * radius;
  }

  [[nodiscard]] bool fits(Index dimension, History history) const {
    if (history_length == 0) return members.empty();
    return history_length <= std::ssize(history) && centre.size() == dimension &&
           units.size() == dimension && !members.empty() && members.front() >= 0 &&
           members.back() < history_length && std::ranges::is_sorted(members);
  }

  /// The length of the history when the cache was built. A round reads all later evaluations, and
  /// of the earlier ones only the `members`, which are sorted.
  Index history_length = 0;
  Indices members;
  /// The members include all evaluations within this ball, whose radius is in `units`.
  Vector centre;
  Vector units;
  double radius = 0.0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(history_length, members, centre, units, radius);
  }
};

}  // namespace sextant
