// The model of one output, or of several that share a kernel.
#pragma once

#include <memory>

#include "core/src/model/posterior.h"
#include "core/src/model/posterior_mean.h"

namespace sextant {

/// Each matrix has a row for each point of a sample, and a column for each output.
struct OutputChanges {
  /// The differences from the values at the centre.
  Matrix values;
  /// Standard deviations.
  Matrix errors;

  [[nodiscard]] OutputChanges of(const Indices& rows, const Indices& outputs) const {
    return {values(rows, outputs), errors(rows, outputs)};
  }
  /// In these powers of the outputs.
  [[nodiscard]] OutputChanges in(const Powers& powers) const;
};

struct FitOptions {
  int iterations = 0;
  bool look_for_noise = false;
  bool has_bands = true;
};

class OutputModel {
 public:
  /// Throws NumericalBreakdown.
  OutputModel(const Sample& sample, const OutputChanges& changes, ModelPowers powers,
              const FitOptions& options);

  [[nodiscard]] const Posterior& posterior() const { return fit_.posterior; }
  /// Each output is its size times a function that the posterior describes.
  [[nodiscard]] const Vector& sizes() const { return fit_.sizes; }
  [[nodiscard]] const Vector& estimated_noise() const { return fit_.noise; }

  [[nodiscard]] PosteriorMean mean() const;
  /// That of the posterior, at these offsets.
  [[nodiscard]] Matrix covariance(const Matrix& points) const {
    return posterior().covariance(in_powers(powers_.variables, points));
  }
  /// The standard error of each output's prediction.
  [[nodiscard]] Vector errors_at(const Vector& offset) const;

  /// The factor by which the posterior's covariances enter those of a weighted sum of the outputs,
  /// from how far that sum itself departs from a linear function. Neighbours in a list err alike,
  /// so it may be far more than the sum of their own factors.
  [[nodiscard]] double variance_of_sum(const Vector& weights) const;

  /// How far each value lies from what the other points predict; NaN where they predict nothing.
  [[nodiscard]] Matrix leave_one_out_errors() const;

 private:
  struct Fit {
    Posterior posterior;
    Vector sizes;
    Vector noise;
  };

  [[nodiscard]] static Fit fit(const Sample& sample, const OutputChanges& changes,
                               const FitOptions& options);

  ModelPowers powers_;
  /// In those powers. It is on the heap, so that the posterior's pointer to it survives a move.
  std::unique_ptr<const Sample> sample_;
  Fit fit_;
  Matrix weights_;
  Vector constants_;
  Matrix slopes_;
};

}  // namespace sextant
