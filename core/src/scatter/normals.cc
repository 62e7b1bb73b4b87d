#include "core/src/scatter/normals.h"

#include "core/src/numerics/sobol_sequence.h"
#include "core/src/scatter/laws.h"

namespace sextant::scatter {

Matrix even_normals(Index dimension, Index count, std::uint64_t seed) {
  if (dimension == 0) return Matrix::Zero(0, count);
  return SobolSequence(dimension, seed).next(count).unaryExpr(&normal_quantile);
}

Matrix balanced_normals(Index dimension, Index count, std::uint64_t seed) {
  const Matrix half = even_normals(dimension, count / 2, seed);
  Matrix all = side_by_side(half, -half);
  const std::optional<Matrix> root =
      4 * dimension <= count ? cholesky(inner(all.transpose()) / count) : std::nullopt;
  return root ? solve_lower(*root, std::move(all)) : all;
}

}  // namespace sextant::scatter
