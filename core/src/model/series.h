// The nonlinear part of a posterior mean, for the outputs that share a kernel.
#pragma once

#include "core/src/model/taylor_kernel.h"
#include "core/src/subproblem/smooth_functions.h"

namespace sextant {

/// sum_i weights(i, output) * kernel(x, point i): a polynomial without constant and linear terms.
class Series final : public SmoothFunctions {
 public:
  Series(TaylorKernel kernel, const Matrix& points, Matrix weights);

  [[nodiscard]] const Matrix& weights() const {
    return has_many_outputs() ? many_weights_ : weights_;
  }
  /// These outputs alone.
  [[nodiscard]] Series subset(const Indices& outputs) const;

  [[nodiscard]] Vector values(const Vector& x) const override;
  [[nodiscard]] Matrix gradients(const Vector& x) const override;
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& of_outputs) const override;

 private:
  Series() = default;

  [[nodiscard]] bool has_many_outputs() const { return many_weights_.size() > 0; }

  TaylorKernel kernel_;
  /// The points times the relevance, so that t is their inner product with x.
  Matrix directions_;
  Matrix weights_;
  /// With very many outputs, `weights_` is the identity, so that the coefficients are those of each
  /// point's kernel. These weights then combine them, which halves the memory.
  Matrix many_weights_;
  /// For each pure order, the coefficients of x_k to that power: a row for each k.
  std::array<Matrix, TaylorKernel::kPureOrders> pure_;
  /// For each band d, the coefficients of x_k x_(k+d).
  std::vector<Matrix> bands_;
};

}  // namespace sextant
