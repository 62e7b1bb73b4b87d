// The model of one output, or of several that share a kernel.
#pragma once

#include <algorithm>
#include <memory>
#include <span>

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
  [[nodiscard]] OutputChanges in(std::span<const Power> powers) const;
};

/// Some of the points and outputs of OutputChanges. For a long list, each copy of those takes
/// hundreds of megabytes, so they are read in blocks.
struct ChosenChanges {
  static constexpr Index kBlockSize = 1000;

  /// Calls `take(first, block)`, where `first` is the position of the block's first output.
  template <typename Take>
  void for_each_block(const Take& take) const {
    for (Index first = 0; first < std::ssize(outputs); first += kBlockSize) {
      const Index end = std::min(first + kBlockSize, std::ssize(outputs));
      take(first, all.of(rows, {outputs.begin() + first, outputs.begin() + end}));
    }
  }

  const OutputChanges& all;
  Indices rows;
  Indices outputs;
};

struct FitOptions {
  int iterations = 0;
  bool look_for_noise = false;
  bool has_bands = true;
};

class OutputModel {
 public:
  /// Throws NumericalBreakdown.
  OutputModel(const Sample& sample, const ChosenChanges& changes, ModelPowers powers,
              const FitOptions& options);

  [[nodiscard]] const Posterior& posterior() const { return posterior_; }
  /// Each output is its size times a function that the posterior describes.
  [[nodiscard]] const Vector& sizes() const { return sizes_; }
  [[nodiscard]] Vector estimated_noise() const {
    return std::sqrt(posterior_.kernel().noise) * sizes_;
  }

  [[nodiscard]] const PosteriorMean& mean() const { return mean_; }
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
  /// Also sets the sizes.
  [[nodiscard]] PosteriorMean fit_outputs(const ChosenChanges& changes, const FitOptions& options);

  ModelPowers powers_;
  /// In those powers. It is on the heap, so that the posterior's pointer to it survives a move.
  std::unique_ptr<const Sample> sample_;
  Posterior posterior_;
  Vector sizes_;
  PosteriorMean mean_;
};

}  // namespace sextant
