// A coarse model of a whole region, for values that need not be smooth.
#pragma once

#include "core/src/numerics/linalg.h"

namespace sextant {

/// Gaussian process regression with a constant mean, a Matern kernel of length 1, and noise.
class Kriging {
 public:
  /// `values` has a row for each column of `points`, and a column for each function.
  Kriging(Matrix points, const Matrix& values);

  /// Each has a row for each query and a column for each function.
  struct Prediction {
    Matrix means;
    Matrix deviations;
  };

  [[nodiscard]] Prediction predict(const Matrix& queries) const;

 private:
  Matrix points_;
  /// The inverse of the Cholesky factor of the points' correlations.
  Matrix whitener_;
  Eigen::RowVectorXd constants_;
  Matrix residuals_;
  Eigen::RowVectorXd sizes_;
};

}  // namespace sextant
