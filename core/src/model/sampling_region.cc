#include "core/src/model/sampling_region.h"

#include <cmath>

#include "core/src/model/sample.h"

namespace sextant {

Matrix near_offsets(const SamplingRegion& region, const Indices& which) {
  const Matrix offsets = region.frame.offsets(region.observations, which);
  return offsets(kAll, shortest_columns(offsets, 2 * sample_size(offsets.rows())));
}

Vector SamplingRegion::towards(const Vector& direction, double share) const {
  Vector offset = project(anchor + share * distance * direction, rows).x;
  const SearchSpace& space = observations.problem().space;
  if (space.discrete_rows().empty()) return offset;
  const std::optional<Vector> allowed = space.coordinates(space.point(frame.coordinates(offset)));
  return allowed ? Vector((*allowed - frame.centre).cwiseQuotient(frame.units)) : offset;
}

bool is_near_any(const Vector& offset, const Matrix& others, double distance) {
  return others.cols() > 0 && (others.colwise() - offset).colwise().norm().minCoeff() < distance;
}

Vector random_direction(Index dimension, Random& random) {
  // No component is small, so that every variable takes part.
  Vector direction(dimension);
  for (double& component : direction) {
    const double draw = 2.0 * random.uniform() - 1.0;
    component = draw + std::copysign(0.5, draw);
  }
  return direction.normalized();
}

Vector offset_in_all_variables(const LinearRows& rows, double length, Random& random) {
  Vector offset = length * random_direction(rows.normals.rows(), random);
  for (Index i = 0; i < rows.size(); ++i) {
    const double along = rows.normals.col(i).dot(offset);
    if (along < rows.lower[i] || along > rows.upper[i]) offset -= 2.0 * along * rows.normals.col(i);
  }
  return project(offset, rows).x;
}

}  // namespace sextant
