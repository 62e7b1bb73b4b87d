#include "core/src/problem/batch.h"

#include <algorithm>

namespace sextant {

std::optional<Index> Batch::add(const Vector& coordinates) {
  if (room() <= 0 || !coordinates.allFinite()) return std::nullopt;
  return add_point(observations_->problem().space.point(coordinates));
}

std::optional<Index> Batch::add_point(Point point) {
  const SearchSpace& space = observations_->problem().space;
  std::optional<Vector> coordinates = space.coordinates(point);
  if (room() <= 0 || !coordinates || !space.admits(point) || observations_->contains(point) ||
      std::ranges::find(points_, point) != points_.end()) {
    return std::nullopt;
  }
  points_.push_back(std::move(point));
  coordinates_.push_back(std::move(*coordinates));
  return std::ssize(observations_->history()) + std::ssize(points_) - 1;
}

Matrix Batch::pending_offsets(const Vector& origin, const Vector& units) const {
  Matrix offsets = observations_->offsets(observations_->pending(), origin, units);
  Index column = offsets.cols();
  offsets.conservativeResize(Eigen::NoChange, column + std::ssize(coordinates_));
  for (const Vector& each : coordinates_)
    offsets.col(column++) = (each - origin).cwiseQuotient(units);
  return offsets;
}

}  // namespace sextant
