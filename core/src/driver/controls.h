// Control simulations, which tell a broken simulator from a region in which it fails. A control is
// a new design that differs from an earlier successful one by next to nothing.
#pragma once

#include <cstddef>
#include <vector>

#include "core/src/problem/search_space.h"
#include "sextant/evaluation.h"

namespace sextant {

/// One control is not enough: it may lie on the very edge of a failing region, or fail by chance.
inline constexpr int kControlCount = 3;

/// What has become of the controls for the failures at a history's end.
struct Controls {
  /// In the order in which to try them.
  std::vector<Point> untried;
  int pending = 0;
  int failed = 0;

  [[nodiscard]] bool have_all_failed() const {
    return failed > 0 && pending == 0 && untried.empty();
  }
};

/// The controls follow from the evaluations before the failures, so nothing has to be stored to
/// recognize them. Evaluations before the index `first_counted` count as before the failures,
/// whatever their outcome. There are no controls unless a design inside the present bounds and
/// linear constraints has succeeded.
[[nodiscard]] Controls controls_of(const SearchSpace& space, History history,
                                   std::size_t first_counted);

}  // namespace sextant
