// The designs that one search adds to a round.
#pragma once

#include <vector>

#include "core/src/problem/observations.h"
#include "sextant/method_interface.h"

namespace sextant {

/// Accepts only designs that are finite, inside the bounds and linear constraints, and new, and no
/// more of them than are wanted.
class Batch {
 public:
  /// It appends to `round`, which may have designs of other searches already, and must outlive it.
  Batch(const Observations& observations, ProposalWithProvenance& round, Index wanted,
        std::int64_t search = 0)
      : observations_(&observations), round_(&round), wanted_(wanted), search_(search) {}

  /// Returns the index that the design will have in the history, if it is accepted.
  std::optional<Index> add(const Vector& coordinates, Purpose purpose);
  std::optional<Index> add_point(Point point, Purpose purpose);
  /// The evaluation that has succeeded with this very design, so that it need not be added.
  [[nodiscard]] std::optional<Index> stored(const Vector& coordinates) const;

  /// Keeps room for `count` designs free, until it is called again.
  void reserve(Index count) { reserved_ = count; }

  [[nodiscard]] Index room() const { return wanted_ - reserved_ - std::ssize(added_); }
  /// How many designs of the search run at once when the batch is full.
  [[nodiscard]] Index width() const { return wanted_ + std::ssize(observations_->pending()); }
  [[nodiscard]] bool empty() const { return added_.empty(); }
  /// The indices that its designs will have in the history.
  [[nodiscard]] const Indices& added() const { return added_; }
  /// The designs that are running or in this batch, as (coordinates - origin) / units.
  [[nodiscard]] Matrix pending_offsets(const Vector& origin, const Vector& units) const;

 private:
  const Observations* observations_;
  ProposalWithProvenance* round_;
  Index wanted_;
  std::int64_t search_;
  Index reserved_ = 0;
  Indices added_;
  std::vector<Vector> coordinates_;
};

}  // namespace sextant
