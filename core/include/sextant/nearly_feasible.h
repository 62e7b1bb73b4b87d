// A design that an engineer may prefer to the best feasible one.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "sextant/evaluation_log.h"

namespace sextant {

struct MissedLimit {
  /// Into Problem::constraints.
  std::size_t constraint = 0;
  double limit = 0.0;
  /// How far beyond the limit the design is, in the constraint's units.
  double amount = 0.0;
};

struct NearlyFeasible {
  /// Into the history.
  std::size_t index = 0;
  /// The worst first. There is at least one.
  std::vector<MissedLimit> misses;
};

/// An evaluation that is markedly better than the best one, and misses no limit by more than 1%.
/// Of a limit of 0, that is 1% of the constraint's usual size. There is none if the best design is
/// infeasible, or if the problem has no objective or two, or is judged under scatter.
[[nodiscard]] std::optional<NearlyFeasible> nearly_feasible_of(const Problem& problem,
                                                               const Settings& settings,
                                                               const EvaluationLog& log);

}  // namespace sextant
