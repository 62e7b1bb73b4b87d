#include "core/src/stepwise/endings.h"

#include "core/src/problem/observations.h"
#include "core/src/problem/text.h"
#include "core/src/stepwise/origin.h"

namespace sextant {

std::optional<Stop> stop_if_any_design_will_do(const Oracle& oracle, Index first) {
  const ReducedProblem& problem = oracle.problem();
  if (problem.stated.has_objective) return std::nullopt;
  for (const Evaluation& each : oracle.history().subspan(first)) {
    if (is_usable(each) && problem.standing_of(each).feasible()) {
      return Stop{StopReason::kConverged, "A design meets all constraints."};
    }
  }
  return std::nullopt;
}

Stop stop_at_only_design(const Oracle& oracle, Index design) {
  if (!oracle.await(design)) return {StopReason::kStalled, "The only design failed."};
  return {oracle.standing(design).feasible() ? StopReason::kConverged : StopReason::kInfeasible,
          "The bounds and linear constraints leave one design."};
}

Stop completed(const Oracle& oracle, Stop stop) {
  const std::optional<Index> best = best_candidate(oracle);
  if (!best) return stop;
  const ReducedProblem& problem = oracle.problem();
  const Vector outputs = oracle.outputs(*best);
  std::vector<std::string> violated;
  for (Index i = 0; i < problem.constraint_count(); ++i) {
    const Constraint& constraint = problem.constraint(i);
    const double value = outputs[1 + i];
    if (violation(constraint, value) > allowed_violation(constraint, value, problem.settings)) {
      violated.push_back(constraint.name);
    }
  }
  if (!violated.empty()) {
    stop.explanation += " The best design violates " + list_text(violated) + ".";
  } else if (stop.reason == StopReason::kInfeasible) {
    stop.reason = StopReason::kStalled;
    stop.explanation += " An earlier design was feasible.";
  }
  return stop;
}

}  // namespace sextant
