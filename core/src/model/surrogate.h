// Models of all outputs around a centre, which know how uncertain they are.
#pragma once

#include <memory>
#include <vector>

#include "core/src/model/posterior.h"
#include "core/src/model/series.h"
#include "core/src/subproblem/smooth_functions.h"

namespace sextant {

/// Each matrix has a row for each point of the sample and a column for each output.
struct SampleValues {
  Matrix values;
  /// Standard deviations of the errors that the user stated or that the digits show, else 0.
  Matrix known_errors;
  /// The least offset that doubles resolve at the centre.
  double resolution = 0.0;
  /// For each output, a slope that is known to be ordinary; infinite if none is.
  Vector usual_slopes;
  /// For each output, the Hessian that is expected before any value is seen. May be empty.
  std::vector<Matrix> expected_hessians;
};

/// Its values are differences from those that were observed at the centre.
class Surrogate final : public SmoothFunctions {
 public:
  /// Throws NumericalBreakdown.
  Surrogate(Sample sample, const SampleValues& data, bool look_for_noise);

  [[nodiscard]] const Sample& sample() const { return *sample_; }

  [[nodiscard]] Vector values(const Vector& x) const override;
  [[nodiscard]] Matrix gradients(const Vector& x) const override;
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override;

  /// The gradients at the centre.
  [[nodiscard]] const Matrix& slopes() const { return slopes_; }
  /// Each output's stated or estimated standard deviation at the centre; 0 if none shows.
  [[nodiscard]] const Vector& noise() const { return noise_; }
  /// The errors at the centre that need no estimate: stated, printed, or of rounding.
  [[nodiscard]] const Vector& known_errors() const { return known_errors_; }

  /// These three are about the weighted sum of the outputs, whose errors count as independent.
  [[nodiscard]] Matrix covariance(const Matrix& points, const Vector& weights) const;
  [[nodiscard]] Matrix gradient_covariance(const Vector& weights) const;
  /// The variance of the quadratic terms in which each variable takes part.
  [[nodiscard]] Vector bending(const Vector& weights) const;

 private:
  /// Outputs that share a kernel, each in a size of its own.
  struct Group {
    Indices outputs;
    Vector sizes;
    Posterior posterior;
    Series series;

    [[nodiscard]] double variance_factor(const Vector& weights) const;
  };

  void add_linear(const Indices& outputs, const Matrix& changes);
  void add_curved(const Indices& outputs, const Matrix& changes, const Matrix& errors,
                  int iterations, bool look_for_noise);
  void set_linear_part(const Indices& outputs, const Matrix& at_basis);

  /// On the heap, where the groups' posteriors find it after a move.
  std::unique_ptr<const Sample> sample_;
  std::vector<Group> groups_;
  std::vector<Matrix> expected_hessians_;
  Vector constants_;
  Matrix slopes_;
  Vector noise_;
  Vector known_errors_;
};

}  // namespace sextant
