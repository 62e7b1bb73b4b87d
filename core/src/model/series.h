// The nonlinear part of a posterior mean, for the outputs that share a kernel.
#pragma once

#include "core/src/model/taylor_kernel.h"
#include "core/src/subproblem/smooth_functions.h"

namespace sextant {

/// sum_i weights(i, output) * kernel(x, point i): a polynomial without constant and linear terms.
class Series final : public SmoothFunctions {
 public:
  Series(TaylorKernel kernel, const Matrix& points, Matrix weights);

  /// These outputs alone.
  [[nodiscard]] Series subset(const Indices& outputs) const;

  [[nodiscard]] Vector values(const Vector& x) const override;
  [[nodiscard]] Matrix gradients(const Vector& x) const override;
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override;

 private:
  Series() = default;

  TaylorKernel kernel_;
  /// The points times the relevance, so that t is their inner product with x.
  Matrix directions_;
  Matrix weights_;
  /// For each pure order, the coefficients of x_k to that power: a row for each k.
  std::array<Matrix, TaylorKernel::kPureOrders> pure_;
  /// For each band d, the coefficients of x_k x_(k+d).
  std::vector<Matrix> bands_;
};

}  // namespace sextant
