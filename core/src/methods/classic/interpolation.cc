#include "core/src/methods/classic/interpolation.h"

#include <algorithm>
#include <cmath>

namespace sextant::classic {
namespace {

/// Beyond this condition number, no digit of the coefficients is left.
constexpr double kIllConditioned = 1e15;

Matrix offsets_from(const Vector& centre, const Oracle& oracle, const Indices& indices) {
  Matrix offsets(centre.size(), std::ssize(indices));
  for (Index k = 0; k < offsets.cols(); ++k)
    offsets.col(k) = oracle.coordinates(indices[k]) - centre;
  return offsets;
}

}  // namespace

bool InterpolationSet::fits(Index dimension) const {
  const auto is_monomial = [&](Index i) { return i >= 0 && i < monomial_count(dimension); };
  return !points.empty() && sub_basis.size() == points.size() &&
         std::ranges::all_of(sub_basis, is_monomial);
}

Interpolation::Interpolation(const Oracle& oracle, const InterpolationSet& set)
    : sub_basis_(set.sub_basis),
      centre_(oracle.coordinates(set.centre())),
      offsets_(offsets_from(centre_, oracle, set.points)),
      spread_(set.count() > 1 ? offsets_.colwise().norm().maxCoeff() : 1.0),
      monomials_(all_monomials_at(offsets_ / spread_)),
      inverse_(invert(monomials_(sub_basis_, kAll))) {}

bool Interpolation::is_ill_conditioned() const {
  const double condition = monomials_(sub_basis_, kAll).norm() * inverse_.norm();
  return !(condition <= kIllConditioned);
}

void Interpolation::raise_small_singular_values() {
  // The eigenvalues of [0 M; M' 0] are the singular values of M, with both signs.
  const Index size = offsets_.cols();
  Matrix both = Matrix::Zero(2 * size, 2 * size);
  both.topRightCorner(size, size) = monomials_(sub_basis_, kAll);
  both.bottomLeftCorner(size, size) = both.topRightCorner(size, size).transpose();
  const Eigensystem system = symmetric_eigensystem(both);
  // Well above rounding, which mixes the vectors of values that are smaller.
  const double least = 100.0 * system.values.maxCoeff() / kIllConditioned;
  const Vector reciprocals = system.values.unaryExpr([least](double value) {
    return std::copysign(1.0 / std::max(std::abs(value), least), value);
  });
  inverse_ = weighted_outer(system.vectors, reciprocals).bottomLeftCorner(size, size);
}

Quadratics Interpolation::interpolate(const Matrix& values) const {
  return quadratics_from(sub_basis_, inner(inverse_, values), centre_.size(), spread_);
}

Matrix Interpolation::lagrange_values(const MatrixView& offsets) const {
  return product(inverse_, all_monomials_at(offsets / spread_)(sub_basis_, kAll));
}

Vector Interpolation::monomial_residuals(const Vector& offset) const {
  Vector residuals =
      all_monomials_at(offset / spread_) - product(monomials_, lagrange_values(offset));
  residuals(sub_basis_).setZero();
  return residuals;
}

}  // namespace sextant::classic
