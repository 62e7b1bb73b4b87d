// The part of a long history that matters near a centre, so that a round need not read it all.
#pragma once

#include <algorithm>

#include "core/src/numerics/linalg.h"
#include "sextant/history.h"

namespace sextant {

/// By default it is the whole history.
struct Vicinity {
  /// Whether every surveyed evaluation that is near these coordinates is a member.
  [[nodiscard]] bool surrounds(const Vector& coordinates) const {
    return surveyed > 0 && (coordinates - centre).cwiseQuotient(units).norm() < 0.5 * reach;
  }

  [[nodiscard]] bool fits(Index dimension, History history) const {
    if (surveyed == 0) return members.empty();
    return surveyed <= std::ssize(history) && centre.size() == dimension &&
           units.size() == dimension && !members.empty() && members.front() >= 0 &&
           members.back() < surveyed && std::ranges::is_sorted(members);
  }

  /// All evaluations from this one on belong to it, and of the earlier ones its members, in order.
  Index surveyed = 0;
  Indices members;
  /// Among those are all that lie within this ball.
  Vector centre;
  Vector units;
  double reach = 0.0;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(surveyed, members, centre, units, reach);
  }
};

}  // namespace sextant
