// Fits quantities that have values. Each takes the covariance, the logarithms of the inputs and the
// warp under which its values are likeliest.
#pragma once

#include <vector>

#include "core/src/scatter/fit.h"

namespace sextant::scatter {

class Regression {
 public:
  /// The trend must be one that the offsets determine. `is_noise_stated` says that what looks like
  /// noise is noise, and no roughness that the true values have.
  Regression(const ProcessData& data, double errors_in_interval, bool is_noise_stated);

  /// `values` has a row for each result, and a column for each quantity. The threshold of one that
  /// is no limit state is NaN. Throws NumericalBreakdown.
  [[nodiscard]] std::vector<Fit> fit(const Matrix& values, const Vector& thresholds) const;

 private:
  struct Candidate;

  void compare(const std::shared_ptr<const Process>& process, const Matrix& warped,
               const std::vector<Warp>& warps, const Vector& costs, Candidate& best) const;
  [[nodiscard]] Fit fit_one(const Vector& values, double threshold) const;

  std::vector<std::shared_ptr<const Process>> processes_;
  /// The results beyond those that the trend needs.
  double freedom_;
  double errors_in_interval_;
  bool is_noise_stated_;
};

}  // namespace sextant::scatter
