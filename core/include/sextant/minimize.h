// Runs a method on a C++ function, in the caller's thread.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "sextant/method.h"
#include "sextant/nearly_feasible.h"

namespace sextant {

/// Gives a value for each constraint, of which those of linear ones are ignored; or nothing, or a
/// value that is_failure_value(), if the simulation failed.
using Simulation = std::function<std::optional<Responses>(const Point&)>;

struct MinimizeOptions {
  /// Without it and max_rounds, default_max_evaluations() applies.
  std::optional<int> max_evaluations;
  /// The most designs in a round.
  int batch = 1;
  /// Results that are at hand already. They do not count against the budget.
  std::vector<Evaluation> earlier;
  /// The search stops after so many rounds, or after max_evaluations if that comes first.
  std::optional<int> max_rounds = std::nullopt;
};

struct Summary {
  Stop stop;
  /// The earlier evaluations, then the new ones.
  std::vector<Evaluation> evaluations;
  int rounds = 0;
  /// The best feasible evaluation, else the least infeasible; none if all failed.
  std::optional<std::size_t> best;
  bool feasible = false;
  /// As Driver::optima() and Driver::front().
  std::vector<Optimum> optima = {};
  std::vector<std::size_t> front = {};
  /// As nearly_feasible_of().
  std::optional<NearlyFeasible> nearly_feasible = std::nullopt;
};

/// Throws InvalidProblem, and what the simulation throws.
[[nodiscard]] Summary minimize(const Problem& problem, const Simulation& simulate,
                               const Settings& settings = {}, MinimizeOptions options = {});

}  // namespace sextant
