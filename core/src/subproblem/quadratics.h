// Quadratic functions, given by their values, gradients and Hessians at the origin.
#pragma once

#include <vector>

#include "core/src/subproblem/smooth_functions.h"

namespace sextant {

class Quadratics final : public SmoothFunctions {
 public:
  Quadratics(Vector constants, Matrix slopes, std::vector<Matrix> hessians);

  [[nodiscard]] Index count() const { return constants_.size(); }
  [[nodiscard]] Index dimension() const { return slopes_.rows(); }
  [[nodiscard]] const Vector& constants() const { return constants_; }
  [[nodiscard]] const Matrix& slopes() const { return slopes_; }
  [[nodiscard]] const Matrix& hessian_of(Index function) const { return hessians_[function]; }

  [[nodiscard]] Vector values(const Vector& x) const override;
  [[nodiscard]] Matrix gradients(const Vector& x) const override;
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override;

 private:
  Vector constants_;
  Matrix slopes_;
  std::vector<Matrix> hessians_;
};

}  // namespace sextant
