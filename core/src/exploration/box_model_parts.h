// What a BoxModel holds.
#pragma once

#include "core/src/exploration/input_box.h"
#include "core/src/exploration/quantity_models.h"

namespace sextant {

/// A model that explains less of the variance than this is poor: what it misses could outweigh any
/// input that it ranks.
inline constexpr double kLeastR2 = 0.5;

struct BoxModel::Parts {
  Parts(Problem stated, History history, const OutputsAt& outputs_at);

  /// The mean square of the error over the box, summed over the elements. None if it is untested.
  [[nodiscard]] std::optional<double> error_variance(const QuantityModel& quantity) const;
  [[nodiscard]] std::optional<double> r2(const QuantityModel& quantity) const;

  Problem problem;
  InputBox box;
  /// Of box.results().
  Matrix positions;
  Matrix failed_positions;
  /// Positions that fill the box.
  Matrix probes;
  SpreadResults spread;
  std::string why_not_covered;
  QuantityModels models;
  FailureRegion failures;
};

}  // namespace sextant
