// Searches on the model of one limit state, in the standard normal variables of the laws.
#pragma once

#include "core/src/scatter/fit.h"

namespace sextant::scatter {

/// A limit state around nominal designs. The fit and the neighbourhood must outlive it.
class NormalSpace {
 public:
  /// `nominals` has an offset for each column of the points below, or one for all. Each input
  /// scatters by its entry of `sizes` times what its law says; by default, 1.
  NormalSpace(const Fit& fit, const Neighbourhood& around, Matrix nominals = {}, Vector sizes = {});

  [[nodiscard]] Vector values(const Matrix& points) const { return fit_.means(offsets(points)); }
  [[nodiscard]] Matrix offsets(const Matrix& points) const;

  /// Moves each point towards the greatest value at this distance from 0: the advanced mean value
  /// method, with halved steps.
  [[nodiscard]] Matrix worst_points(Matrix points, double distance, int steps) const;
  /// Moves each to a *most probable point* of failure, where the threshold is nearest to 0: the
  /// method of Hasofer, Lind, Rackwitz and Fiessler, with halved steps. None goes beyond the
  /// `farthest`.
  [[nodiscard]] Matrix probable_points(Matrix points, double farthest) const;

 private:
  [[nodiscard]] Matrix gradients(const Matrix& points) const;

  const Fit& fit_;
  const Neighbourhood& around_;
  Matrix nominals_;
  Vector sizes_;
};

}  // namespace sextant::scatter
