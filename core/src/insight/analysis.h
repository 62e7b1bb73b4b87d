// explain(), for a caller inside the library that needs the surrogate too.
#pragma once

#include <optional>

#include "core/src/model/surrogate.h"
#include "sextant/insight.h"

namespace sextant {

struct Analysis {
  InsightWithFit insight;
  /// What fit_surrogate() gives for the caller's problem, around the best design, in the units of
  /// units_from_history() and with a search for noise. It is missing if the insight was made from
  /// another problem, in which flat constraints were set aside or further outputs added.
  std::optional<Surrogate> plain_model;
  /// As gains_from_changes().
  std::vector<double> gains;
};

/// `changes` is as for gains_from_changes().
[[nodiscard]] Analysis analyze_at(std::size_t index, bool is_best, const Problem& problem,
                                  const Settings& settings, History history,
                                  const std::vector<std::vector<double>>& further_outputs,
                                  const Matrix& changes = {});

[[nodiscard]] Analysis analyze(const Problem& problem, const Settings& settings, History history,
                               const std::vector<std::vector<double>>& further_outputs = {});

}  // namespace sextant
