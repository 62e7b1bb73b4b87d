// How a stepwise search recognizes the history that its checkpoint belongs to.
#pragma once

#include "core/src/numerics/linalg.h"
#include "sextant/history.h"

namespace sextant {

/// How far a search has read its history.
struct HistoryCursor {
  [[nodiscard]] bool fits(History history) const;
  void move_to_end(History history);

  /// All evaluations before this one had finished.
  Index first_unfinished = 0;
  Index length = 0;
  /// The last of those `length` points.
  Point last_point;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(first_unfinished, length, last_point);
  }
};

}  // namespace sextant
