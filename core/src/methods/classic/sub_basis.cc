#include "core/src/methods/classic/sub_basis.h"

namespace sextant::classic {

Matrix all_monomials_at(const MatrixView& points) {
  const Index size = points.rows();
  Matrix values(monomial_count(size), points.cols());
  values.row(0).setOnes();
  values.middleRows(1, size) = points;
  Index row = 1 + size;
  for (Index gap = 0; gap < size; row += size - gap++) {
    values.middleRows(row, size - gap) =
        (gap == 0 ? 0.5 : 1.0) *
        points.topRows(size - gap).cwiseProduct(points.bottomRows(size - gap));
  }
  return values;
}

Quadratics quadratics_from(const Indices& sub_basis, const Matrix& coefficients, Index dimension,
                           double unit) {
  Matrix all = Matrix::Zero(monomial_count(dimension), coefficients.cols());
  all(sub_basis, kAll) = coefficients;
  std::vector<Matrix> hessians(all.cols(), Matrix(dimension, dimension));
  for (Index function = 0; function < all.cols(); ++function) {
    Index row = 1 + dimension;
    for (Index gap = 0; gap < dimension; row += dimension - gap++) {
      const Vector band = all.col(function).segment(row, dimension - gap) / square(unit);
      hessians[function].diagonal(gap) = band;
      hessians[function].diagonal(-gap) = band;
    }
  }
  return {all.row(0).transpose(), all.middleRows(1, dimension) / unit, std::move(hessians)};
}

}  // namespace sextant::classic
