// The models of all modelled outputs around a centre, with their posterior covariances.
#pragma once

#include <vector>

#include "core/src/model/output_means.h"
#include "core/src/model/output_model.h"

namespace sextant {

/// A model of some of the outputs in some of the variables.
struct ModelPart {
  Indices outputs;
  Indices variables;
  OutputModel model;

  /// The factor by which its posterior's covariances enter those of a weighted sum of all outputs.
  [[nodiscard]] double variance_factor(const Vector& weights) const {
    return weights(outputs).cwiseProduct(model.sizes()).squaredNorm();
  }
};

class OutputModels {
 public:
  /// For each output, at the centre: its value, the standard deviation that the user stated or that
  /// the digits show, and that of the rounding of doubles.
  struct Observed {
    Vector values;
    Vector noise;
    Vector rounding;
    /// The least offset that doubles resolve at the centre.
    double resolution = 0.0;
  };

  /// `linear_slopes` has zeros for the outputs of the parts. `prior_hessians` is as in OutputMeans.
  OutputModels(Sample sample, Vector constants, Matrix linear_slopes, std::vector<ModelPart> parts,
               std::vector<Matrix> prior_hessians, const Observed& observed);

  /// The nearest points.
  [[nodiscard]] const Sample& sample() const { return sample_; }
  [[nodiscard]] const OutputMeans& means() const { return means_; }
  /// The values at the centre, from which the means are differences.
  [[nodiscard]] const Vector& observed() const { return observed_; }

  /// Each output's stated or estimated standard deviation at the centre; 0 if none shows.
  [[nodiscard]] const Vector& noise() const { return noise_; }
  /// The errors at the centre that need no estimate: stated, printed, or of rounding.
  [[nodiscard]] const Vector& known_errors() const { return known_errors_; }

  /// The standard error of each output's prediction.
  [[nodiscard]] Vector errors_at(const Vector& offset) const;
  /// That of the weighted sum of the outputs, or else the weighted sum of those of each output.
  [[nodiscard]] Matrix gradient_covariance(const Vector& weights, bool is_of_sum = true) const;
  /// These two only choose among designs and axes, so the outputs' errors count as independent.
  [[nodiscard]] Matrix covariance(const Matrix& points, const Vector& weights) const;
  /// For each variable, the kernel's variance of the quadratic terms in which it takes part. It
  /// measures how strongly the sum curves in that variable.
  [[nodiscard]] Vector curvature_variances(const Vector& weights) const;

 private:
  Sample sample_;
  std::vector<ModelPart> parts_;
  OutputMeans means_;
  Vector observed_;
  Vector noise_;
  Vector known_errors_;
};

}  // namespace sextant
