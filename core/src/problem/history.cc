#include "sextant/history.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "sextant/choices.h"

namespace sextant {

std::string_view to_string(Purpose purpose) {
  constexpr std::array<std::string_view, 16> kNames = {
      "unspecified",  "import",        "initial_sample", "step",       "geometry", "noise_test",
      "verification", "direct_search", "exploration",    "control",    "given",    "sample",
      "sweep",        "scatter",       "monte_carlo",    "reliability"};
  const auto number = static_cast<std::size_t>(purpose);
  return number < kNames.size() ? kNames[number] : kNames[0];
}

double violation(const Constraint& constraint, double value) {
  return std::max({0.0, constraint.lower - value, value - constraint.upper});
}

double allowed_violation(const Constraint& constraint, double value, const Settings& settings) {
  if (constraint.tolerance) return *constraint.tolerance;
  const bool lower_is_nearer = value - constraint.lower < constraint.upper - value;
  const double limit = lower_is_nearer ? constraint.lower : constraint.upper;
  return settings.feasibility * std::max(1.0, std::abs(limit));
}

bool Standing::better_than(const Standing& other) const {
  if (feasible() != other.feasible()) return feasible();
  if (!feasible() && excess != other.excess) return excess < other.excess;
  return std::pair(objective, second_objective) <
         std::pair(other.objective, other.second_objective);
}

Standing standing_of(const Problem& problem, const Settings& settings, const Point& point,
                     const Responses& responses) {
  Standing standing{.objective = responses.objective};
  if (problem.has_second_objective) standing.second_objective = responses.second_objective;
  for (std::size_t i = 0; i < problem.constraints.size(); ++i) {
    const Constraint& constraint = problem.constraints[i];
    const double value = responses.constraints[i];
    const double amount = violation(constraint, value);
    if (amount == 0.0) continue;
    standing.violation = std::max(standing.violation, amount);
    standing.excess =
        std::max(standing.excess, amount / allowed_violation(constraint, value, settings));
  }
  standing.has_present_constants = has_present_constants(problem.variables, point);
  if (!standing.has_present_constants) standing.excess = kInfinity;
  for (std::size_t i = 0; i < problem.variables.size(); ++i) {
    const Variable& variable = problem.variables[i];
    if (variable.is_choice() || !variable.is_chosen()) continue;
    if (!variable.allows(point[i])) standing.excess = kInfinity;
    const double amount = std::max(variable.lower - point[i], point[i] - variable.upper);
    if (amount <= 0.0) continue;
    standing.violation = std::max(standing.violation, amount);
    standing.excess = kInfinity;
  }
  return standing;
}

Standing standing_of(const Problem& problem, const Settings& settings,
                     const Evaluation& evaluation) {
  const bool is_under_scatter = problem.is_judged_under_scatter();
  if (is_under_scatter && evaluation.assessment) return evaluation.assessment->standing;
  Standing standing = standing_of(problem, settings, evaluation.point, evaluation.responses);
  if (is_copy(evaluation.provenance.purpose)) standing.has_present_constants = false;
  if (!standing.has_present_constants) standing.excess = kInfinity;
  // Behind all that have an assessment, and among themselves in their nominal order.
  if (is_under_scatter) standing.excess = 1e100 * std::max(standing.excess, 1.0);
  return standing;
}

std::optional<std::size_t> best_of(const Problem& problem, const Settings& settings,
                                   History history) {
  std::optional<std::size_t> best;
  Standing best_standing;
  for (std::size_t i = 0; i < history.size(); ++i) {
    if (history[i].outcome != Outcome::kSucceeded) continue;
    if (has_failure_value(problem, history[i].responses)) continue;
    const Standing standing = standing_of(problem, settings, history[i]);
    if (standing.has_present_constants && (!best || standing.better_than(best_standing))) {
      best = i;
      best_standing = standing;
    }
  }
  return best;
}

}  // namespace sextant
