// Prepares a problem and its history so that one surrogate can model all that explain() reports.
#pragma once

#include <optional>
#include <vector>

#include "core/src/numerics/linalg.h"
#include "sextant/history.h"

namespace sextant {

/// The problem and the history with the further outputs as constraints without limits. Only
/// outputs that every successful evaluation has can be modelled.
struct ExtendedProblem {
  Problem problem;
  std::vector<Evaluation> history;
  /// For each further output, its index among the constraints; none if it cannot be modelled.
  std::vector<std::optional<std::size_t>> further_indices;
  /// The constraints that are flat at the best design. No model fits them, so they have no limits.
  std::vector<std::size_t> flat;
  /// The evaluations that violate one of those.
  Indices beyond_flat_limits;
};

/// `best` is the index of the best evaluation. Each further output has a value for each evaluation.
[[nodiscard]] ExtendedProblem extend(const Problem& problem, const Settings& settings,
                                     History history, std::size_t best,
                                     const std::vector<std::vector<double>>& further_outputs);

}  // namespace sextant
