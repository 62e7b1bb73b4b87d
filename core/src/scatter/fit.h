// The model of one quantity around a design.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>

#include "core/src/scatter/process.h"

namespace sextant::scatter {

/// A rising map of a quantity: the logarithm of its distance from a pole, or with a rate of 0 just
/// its change. The slope at the centre is 1.
struct Warp {
  double centre = 0.0;
  double rate = 0.0;

  [[nodiscard]] double of(double value) const {
    return rate == 0.0 ? value - centre : std::log1p(rate * (value - centre)) / rate;
  }
  [[nodiscard]] double value_at(double warped) const {
    // The cap keeps the squares of the result finite.
    return centre + (rate == 0.0 ? warped : std::expm1(std::min(rate * warped, 100.0)) / rate);
  }
};

/// All figures are of the warped quantity. For a flag they are of a latent one, which is positive
/// where the flag fails.
struct Fit {
  std::shared_ptr<const Process> process;
  Vector coefficients;
  Warp warp = {};
  /// Of a limit state.
  double threshold = 0.0;
  /// Half an interval is this factor times the root of the process's variance plus `roughness`. It
  /// is infinite if no result is left to test the model on.
  double error_factor = 0.0;
  double roughness = 0.0;
  /// The standard deviation of what makes a flag fail at random, rather than in a region.
  double randomness = 0.0;

  /// For each column.
  [[nodiscard]] Vector means(const Matrix& offsets) const {
    return inner(process->features(offsets), coefficients);
  }
  [[nodiscard]] Matrix gradients(const Matrix& offsets) const {
    return process->gradients(coefficients, offsets);
  }
};

/// A row for each point, and a column for each fit.
struct Prediction {
  Matrix means;
  /// Half the intervals.
  Matrix errors;
};

/// Fits that share a process share most of the work.
[[nodiscard]] Prediction predict(std::span<const Fit> fits, const Matrix& offsets,
                                 bool with_errors = true);

}  // namespace sextant::scatter
