#include "core/src/stepwise/stencil.h"

namespace sextant {

Indices ask_along(Oracle& oracle, const Vector& centre, const Vector& offset, Index count) {
  Indices indices;
  for (const double share : {1.0, -1.0, 0.5, -0.5, 0.2, -0.2, 0.02, -0.02}) {
    const Vector x = centre + share * offset;
    if (!oracle.region().contains(x)) continue;
    const Index index = oracle.ask(x);
    // An offset can be lost in the rounding of a variable that is far from zero.
    const bool is_lost = (oracle.coordinates(index) - x).norm() > 0.2 * (x - centre).norm();
    if (!is_lost && !oracle.has_failed(index)) indices.push_back(index);
    if (std::ssize(indices) == count) break;
  }
  return indices;
}

AxisOffsets::AxisOffsets(const Region& region, const Vector& centre, const Vector& lengths)
    : lengths_(lengths), is_tilted_(lengths.size()), inward_(Vector::Zero(lengths.size())) {
  if (region.rows.size() == 0) return;
  const Ball room = region.ball_near(centre, lengths.minCoeff());
  for (Index axis = 0; axis < lengths.size(); ++axis) {
    const Vector offset = room.radius * Vector::Unit(lengths.size(), axis);
    lengths_[axis] = room.radius;
    is_tilted_[axis] = !region.contains(centre + offset) && !region.contains(centre - offset);
    if (!is_tilted_[axis]) continue;
    inward_ = room.centre - centre;
    // On the side of the inward offset, so that the two cannot cancel.
    if (inward_[axis] < 0.0) lengths_[axis] = -room.radius;
  }
}

Vector AxisOffsets::operator[](Index axis) const {
  Vector offset = is_tilted_[axis] ? inward_ : Vector::Zero(inward_.size());
  offset[axis] += lengths_[axis];
  return offset;
}

}  // namespace sextant
