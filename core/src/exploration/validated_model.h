// A Kriging whose stated errors are scaled to those that it makes on results that it has not seen.
#pragma once

#include "core/src/model/kriging.h"

namespace sextant {

/// The most results that a model can take with about so many floating-point operations.
[[nodiscard]] Index most_results_for(Index dimension, double work);

struct ValidatedModel {
  /// `heads` is as in SpreadResults, for each value. `probes` fill the box. Throws
  /// NumericalBreakdown.
  [[nodiscard]] static ValidatedModel of(const BoxData& data, const Indices& heads,
                                         const Matrix& probes, double work);

  [[nodiscard]] bool is_tested() const { return simulated.size() > 0; }
  /// Of the values in the cross-validation; 0 unless it is tested.
  [[nodiscard]] double variance() const {
    return is_tested() ? (simulated.array() - simulated.mean()).square().mean() : 0.0;
  }
  /// The deviations are NaN unless it is tested.
  [[nodiscard]] Kriging::Prediction predict(const Matrix& points) const;

  Kriging kriging;
  /// The cross-validation: values that were left out, and what was predicted for them. Both are
  /// empty if there are too few.
  Vector simulated = {};
  Vector predicted = {};
  /// The stated error is error_scale hypot(the Kriging's own, error_floor). In logarithms, the
  /// floor is a share of the value.
  double error_floor = 0.0;
  double error_scale = 1.0;
  /// The mean square of the error over the box: that of the cross-validation, or what the model
  /// expects if that is more, as where the results leave a part of the box empty.
  double error_variance = 0.0;
};

}  // namespace sextant
