// A Gaussian process with an unknown linear part, conditioned on the points of a sample.
#pragma once

#include <stdexcept>

#include "core/src/model/sample.h"
#include "core/src/model/taylor_kernel.h"

namespace sextant {

/// The numbers left the range of doubles. The method starts afresh from its best point.
class NumericalBreakdown : public std::runtime_error {
 public:
  NumericalBreakdown() : std::runtime_error("numerical breakdown") {}
};

/// It depends only on where the points are, and not on their values. The sample must outlive it.
class Posterior {
 public:
  /// `known_variances` has each point's error. Throws NumericalBreakdown.
  Posterior(const Sample& sample, TaylorKernel kernel, const Vector& known_variances);

  [[nodiscard]] const TaylorKernel& kernel() const { return kernel_; }

  /// Turns values, a row for each point, into independent residuals of variance 1.
  [[nodiscard]] const Matrix& whitener() const { return whitener_; }
  /// The log determinant of the contrasts' covariance.
  [[nodiscard]] double log_determinant() const { return log_determinant_; }

  /// The mean's nonlinear part is sum_i weights(i) * kernel(., point i).
  [[nodiscard]] Matrix weights(const Matrix& values) const;
  /// The mean's linear part, as its values at the basis.
  [[nodiscard]] Matrix linear_part(const Matrix& values, const Matrix& weights) const;

  [[nodiscard]] Matrix covariance(const Matrix& points) const;
  /// The covariance of the gradient at the centre.
  [[nodiscard]] Matrix gradient_covariance() const;

 private:
  const Sample* sample_;
  TaylorKernel kernel_;
  /// The prior covariance of all points with the basis.
  Matrix with_basis_;
  Matrix whitener_;
  double log_determinant_ = 0.0;
};

}  // namespace sextant
