#include "core/src/methods/mads/mesh.h"

#include <algorithm>
#include <cmath>

namespace sextant::mads {

double mesh_size(double frame) {
  // Any constant keeps the theory. A small one lets the search's points lie on the constraints.
  constexpr double kFineness = 1.0 / 4096.0;
  return kFineness * std::min(frame, square(frame));
}

Vector on_mesh(const Vector& offset, double frame) {
  const double size = mesh_size(frame);
  return size * (offset / size).array().round();
}

Matrix poll_offsets(Index dimension, double frame, Random random) {
  Vector reflector(dimension);
  for (double& component : reflector) component = random.normal();
  reflector.normalize();
  Matrix offsets(dimension, 2 * dimension);
  for (Index i = 0; i < dimension; ++i) {
    const Vector direction = Vector::Unit(dimension, i) - 2.0 * reflector[i] * reflector;
    offsets.col(2 * i) = on_mesh(frame / direction.lpNorm<Eigen::Infinity>() * direction, frame);
    offsets.col(2 * i + 1) = -offsets.col(2 * i);
  }
  return offsets;
}

}  // namespace sextant::mads
