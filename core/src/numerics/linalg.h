// Dense linear algebra. Products and decompositions are instantiated once, in linalg.cc, as they
// are slow to compile.
#pragma once

#include <Eigen/Core>
#include <limits>
#include <optional>
#include <vector>

namespace sextant {

using Index = Eigen::Index;
using Indices = std::vector<Index>;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;

/// All rows, or all columns. It is the one spelling that Eigen 3.4 and 5 share.
static constexpr const auto& kAll = Eigen::indexing::all;

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

[[nodiscard]] constexpr double square(double value) {
  return value * value;
}

using MatrixView = Eigen::Ref<const Matrix>;

/// a * b
[[nodiscard]] Matrix product(const MatrixView& a, const MatrixView& b);
/// a' * b
[[nodiscard]] Matrix inner(const MatrixView& a, const MatrixView& b);
/// a' * a
[[nodiscard]] Matrix inner(const MatrixView& a);
/// columns * diagonal(weights) * columns'
[[nodiscard]] Matrix weighted_outer(const MatrixView& columns, const Vector& weights);

/// The columns of `left`, then those of `right`.
[[nodiscard]] Matrix side_by_side(const Matrix& left, const Matrix& right);

/// 0, 1, ..., count - 1
[[nodiscard]] Indices first_indices(Index count);

/// The value below which this share of the values lies. There must be some.
[[nodiscard]] double quantile(Vector values, double share);

/// The lower triangular L with L L' = matrix, unless the matrix is not positive definite.
[[nodiscard]] std::optional<Matrix> cholesky(const Matrix& matrix);

/// inverse(lower) * right
[[nodiscard]] Matrix solve_lower(const Matrix& lower, Matrix right);

/// The inverse of a lower triangular matrix.
[[nodiscard]] Matrix invert_lower(const Matrix& lower);

/// The inverse of a square matrix that is known to have one.
[[nodiscard]] Matrix invert(const Matrix& matrix);

/// The logarithm of the size of its determinant.
[[nodiscard]] double log_determinant(const Matrix& matrix);

struct Eigensystem {
  /// In rising order.
  Vector values;
  Matrix vectors;
};

[[nodiscard]] Eigensystem symmetric_eigensystem(const Matrix& matrix);

struct SingularSystem {
  /// One for each column, in falling order.
  Vector values;
  Matrix right_vectors;
};

[[nodiscard]] SingularSystem singular_system(const Matrix& matrix);

/// Picks columns one by one, each time the one with the longest part outside the span of the
/// earlier ones, while that part is at least `least_sine` of the column's length.
[[nodiscard]] Indices independent_columns(Matrix columns, double least_sine);

/// An orthonormal basis of the directions that are perpendicular to independent columns.
[[nodiscard]] Matrix complement(const Matrix& columns);

}  // namespace sextant
