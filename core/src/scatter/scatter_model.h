// The models of all limit states and moments around one design, from the results near it.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/src/scatter/limit_states.h"
#include "core/src/scatter/regression.h"

namespace sextant::scatter {

/// The finished evaluations that are comparable with a design, nearest first.
struct NearResults {
  /// Only the first `count` of the history are considered.
  NearResults(const LimitStates& states, const Neighbourhood& around, Index count);

  /// Into the history, and a column for each. Those within the reach of a study come first.
  Indices all;
  Matrix offsets;
  Index near = 0;
};

/// It keeps no reference to its arguments but to their search space.
class ScatterModel {
 public:
  /// None unless the results show the effect of each input that scatters.
  [[nodiscard]] static std::optional<ScatterModel> of(const LimitStates& states,
                                                      const Neighbourhood& around,
                                                      const NearResults& results);

  [[nodiscard]] const Neighbourhood& around() const { return *around_; }
  /// One for each quantity of the LimitStates, and last one for whether the simulation fails, if
  /// any has.
  [[nodiscard]] const std::vector<Fit>& fits() const { return fits_; }
  [[nodiscard]] bool has_failures() const { return failures_ > 0; }
  [[nodiscard]] Index failures() const { return failures_; }
  /// The successes on which it rests: indices into the history.
  [[nodiscard]] const Indices& results() const { return results_; }
  /// How many of those are near, beyond what a plane needs. It is negative if far ones had to help.
  [[nodiscard]] Index spare_results() const { return spare_results_; }

  /// Of other quantities, with a row for each of results(). Throws NumericalBreakdown.
  [[nodiscard]] std::vector<Fit> fit(const Matrix& values) const {
    return regression_->fit(values, Vector::Constant(values.cols(), std::nan("")));
  }

 private:
  ScatterModel() = default;
  void fit_all(const LimitStates& states, const Matrix& offsets, const Matrix& values,
               const Matrix& failed);

  std::shared_ptr<const Neighbourhood> around_;
  std::shared_ptr<const Regression> regression_;
  std::vector<Fit> fits_;
  Indices results_;
  Index failures_ = 0;
  Index spare_results_ = 0;
};

}  // namespace sextant::scatter
