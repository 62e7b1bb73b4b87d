#include "core/src/problem/batch.h"

#include <algorithm>

namespace sextant {

std::optional<Index> Batch::add(const Vector& coordinates, Purpose purpose) {
  if (room() <= 0 || !coordinates.allFinite()) return std::nullopt;
  return add_point(observations_->problem().space.point(coordinates), purpose);
}

std::optional<Index> Batch::add_point(Point point, Purpose purpose) {
  const SearchSpace& space = observations_->problem().space;
  std::optional<Vector> coordinates = space.coordinates(point);
  if (room() <= 0 || !coordinates || !space.admits(point) || observations_->find(point) ||
      std::ranges::count(round_->points, point) > 0) {
    return std::nullopt;
  }
  added_.push_back(std::ssize(observations_->history()) + std::ssize(round_->points));
  coordinates_.push_back(std::move(*coordinates));
  round_->points.push_back(std::move(point));
  round_->provenances.push_back({purpose, search_});
  return added_.back();
}

std::optional<Index> Batch::stored(const Vector& coordinates) const {
  if (!coordinates.allFinite()) return std::nullopt;
  const auto found = observations_->find(observations_->problem().space.point(coordinates));
  return found && observations_->is_eligible(*found) ? found : std::nullopt;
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
