// What the models predict for the outputs, without how certain that is.
#pragma once

#include <vector>

#include "core/src/model/posterior_mean.h"

namespace sextant {

/// Its values are differences from those that were observed at the centre. Each output is a linear
/// function or the mean of the part that it belongs to, plus the quadratic term of its prior
/// Hessian if there is one.
class OutputMeans final : public SmoothFunctions {
 public:
  /// The mean of some of the outputs, in some of the variables.
  struct Part {
    Indices outputs;
    Indices variables;
    PosteriorMean mean;
  };

  /// `prior_hessians` is empty, or has a matrix for each output, which may be empty too.
  OutputMeans(Vector constants, Matrix linear_slopes, std::vector<Part> parts,
              std::vector<Matrix> prior_hessians);

  /// These outputs alone, in this order.
  [[nodiscard]] OutputMeans subset(const Indices& outputs) const;

  [[nodiscard]] Vector values(const Vector& x) const override;
  [[nodiscard]] Matrix gradients(const Vector& x) const override;
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override;

  /// The gradients at the centre.
  [[nodiscard]] const Matrix& slopes() const { return slopes_; }

 private:
  Vector constants_;
  Matrix linear_slopes_;
  std::vector<Part> parts_;
  std::vector<Matrix> prior_hessians_;
  Matrix slopes_;
};

}  // namespace sextant
