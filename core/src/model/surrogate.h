// The models of all outputs around a centre, with their posterior covariances.
#pragma once

#include <vector>

#include "core/src/model/output_model.h"

namespace sextant {

/// A model of some of the outputs in some of the variables.
struct SurrogatePart {
  Indices outputs;
  Indices variables;
  OutputModel model;

  /// The factor by which its posterior's covariances enter those of a weighted sum of all outputs.
  [[nodiscard]] double variance_factor(const Vector& weights) const {
    return weights(outputs).cwiseProduct(model.sizes()).squaredNorm();
  }
};

/// Its values are differences from those that were observed at the centre. Each output is a linear
/// function, plus the quadratic term of its prior Hessian if there is one, plus the series of the
/// part that it belongs to.
class Surrogate final : public SmoothFunctions {
 public:
  /// For each output: the standard deviation at the centre that the user stated or that the digits
  /// show, and that of the rounding of doubles.
  struct KnownErrors {
    Vector noise;
    Vector rounding;
  };

  /// `linear_slopes` has zeros for the outputs of the parts. `prior_hessians` may be empty.
  Surrogate(Sample sample, Vector constants, Matrix linear_slopes, std::vector<SurrogatePart> parts,
            std::vector<Matrix> prior_hessians, const KnownErrors& known);

  /// The nearest points.
  [[nodiscard]] const Sample& sample() const { return sample_; }

  [[nodiscard]] Vector values(const Vector& x) const override;
  [[nodiscard]] Matrix gradients(const Vector& x) const override;
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override;

  /// The gradients at the centre.
  [[nodiscard]] const Matrix& slopes() const { return slopes_; }
  /// The Hessian of the weighted sum of the outputs, at the centre.
  [[nodiscard]] Matrix hessian_at_centre(const Vector& weights) const {
    return hessian(Vector::Zero(slopes_.rows()), weights);
  }
  /// The weights in which a sum of the outputs is this one alone.
  [[nodiscard]] Vector only(Index output) const { return Vector::Unit(slopes_.cols(), output); }
  /// One output's Hessian at the centre.
  [[nodiscard]] Matrix hessian_of(Index output) const { return hessian_at_centre(only(output)); }
  /// Each output's stated or estimated standard deviation at the centre; 0 if none shows.
  [[nodiscard]] const Vector& noise() const { return noise_; }
  /// The errors at the centre that need no estimate: stated, printed, or of rounding.
  [[nodiscard]] const Vector& known_errors() const { return known_errors_; }

  /// These three are about the weighted sum of the outputs, whose errors count as independent.
  [[nodiscard]] Matrix covariance(const Matrix& points, const Vector& weights) const;
  [[nodiscard]] Matrix gradient_covariance(const Vector& weights) const;
  /// For each variable, the kernel's variance of the quadratic terms in which it takes part. It
  /// measures how strongly the sum curves in that variable.
  [[nodiscard]] Vector curvature_variances(const Vector& weights) const;

 private:
  Sample sample_;
  std::vector<SurrogatePart> parts_;
  std::vector<Matrix> prior_hessians_;
  Vector constants_;
  Matrix slopes_;
  Vector noise_;
  Vector known_errors_;
};

}  // namespace sextant
