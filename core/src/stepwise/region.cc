#include "core/src/stepwise/region.h"

namespace sextant {

Region::Region(const SearchSpace& space)
    : lowest(space.dimension()), highest(space.dimension()), rows{Matrix(space.dimension(), 0)} {
  for (Index k = 0; k < space.dimension(); ++k) {
    const VariableAxis& axis = space.axis_of(k);
    lowest[k] = axis.lowest();
    highest[k] = axis.highest();
  }
  if (space.is_box()) return;
  const LinearRows polytope = space.polytope();
  const Vector factors = polytope.normals.colwise().norm().cwiseInverse().transpose();
  rows = {polytope.normals * factors.asDiagonal(), polytope.lower.cwiseProduct(factors),
          polytope.upper.cwiseProduct(factors)};
}

bool Region::contains(const Vector& x) const {
  const double rounding = 1e-13 * (1.0 + x.lpNorm<Eigen::Infinity>());
  return (violations(x, lowest, highest).array() <= rounding).all() &&
         (rows.violations(x).array() <= rounding).all();
}

Ball Region::ball_near(const Vector& x, double radius) const {
  // A search space is at least 1e-9 thick, and 4^-16 is less.
  for (int attempt = 0; attempt < 16; ++attempt, radius /= 4.0) {
    const LinearRows inner{rows.normals, rows.lower.array() + radius, rows.upper.array() - radius};
    if ((inner.lower.array() > inner.upper.array()).any()) continue;
    QuadraticSolution nearest = project(x, inner);
    if (nearest.solved) return {std::move(nearest.x), radius};
  }
  return {x, radius};
}

}  // namespace sextant
