// Points along the axes around a centre, inside the region and clear of known failures.
#pragma once

#include "core/src/stepwise/oracle.h"

namespace sextant {

/// Asks for `count` designs, one or two, on the line through the centre. They lie the offset away
/// on both sides if that is possible, else on one side, else nearer. Returns fewer if all of those
/// fail.
[[nodiscard]] Indices ask_along(Oracle& oracle, const Vector& centre, const Vector& offset,
                                Index count);

/// The offset along each axis. Linear constraints can block an axis on both sides; its offset is
/// then tilted, by adding one that leads inwards.
class AxisOffsets {
 public:
  AxisOffsets(const Region& region, const Vector& centre, const Vector& lengths);

  [[nodiscard]] Vector operator[](Index axis) const;
  /// The part of the offset that lies along its axis.
  [[nodiscard]] double length(Index axis) const { return lengths_[axis]; }
  [[nodiscard]] bool is_tilted(Index axis) const { return is_tilted_[axis]; }
  /// Zero unless an axis is tilted.
  [[nodiscard]] const Vector& inward() const { return inward_; }

 private:
  Vector lengths_;
  std::vector<bool> is_tilted_;
  Vector inward_;
};

}  // namespace sextant
