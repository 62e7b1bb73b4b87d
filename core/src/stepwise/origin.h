// Where a stepwise search starts, and how it recognizes the history that it belongs to.
#pragma once

#include "core/src/stepwise/oracle.h"

namespace sextant {

/// The best evaluation that succeeded inside today's bounds and linear constraints.
[[nodiscard]] std::optional<Index> best_candidate(const Oracle& oracle);

/// The best candidate, else the problem's start. If that failed, asks for points around it at
/// many distances, and suspends.
[[nodiscard]] Index find_origin(Oracle& oracle);

[[nodiscard]] Index count_pending(History history);

/// How far a search has read its history.
struct Bookmark {
  [[nodiscard]] bool fits(History history) const;
  void move_to_end(History history);

  /// All evaluations before this one had finished.
  Index unread = 0;
  Index length = 0;
  /// The last of those `length` points.
  Point last_point;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(unread, length, last_point);
  }
};

}  // namespace sextant
