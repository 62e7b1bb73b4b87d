#include "core/src/stepwise/stopping.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/guessed_units.h"
#include "core/src/problem/observations.h"
#include "core/src/problem/text.h"
#include "core/src/stepwise/origin.h"
#include "sextant/value_tally.h"

namespace sextant {
namespace {

/// A unit is suspect if a start of 0 would have given one that is this many times larger.
constexpr double kSuspectUnitRatio = 100.0;
/// It is too small if a whole unit changes no output by more than this share of its size.
constexpr double kSlightChange = 1e-3;

bool has_changed_slightly(const ReducedProblem& problem, const Vector& before,
                          const Vector& after) {
  const Vector sizes = problem.sizes_of(before);
  return ((after - before).array().abs() <= kSlightChange * sizes.array()).all();
}

bool is_flag(const Oracle& oracle, Index constraint) {
  ValueTally tally;
  for (const Evaluation& each : oracle.history()) {
    if (is_usable(each))
      tally.add(each.responses.constraints[oracle.problem().simulated[constraint]]);
  }
  return tally.is_flag_of(oracle.problem().constraint(constraint), oracle.problem().stated);
}

}  // namespace

std::optional<Stop> stop_at_first_feasible(const Oracle& oracle, Index first) {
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

Stop after_testing_units(Oracle& oracle, Index origin, Stop stop) {
  if (stop.reason == StopReason::kStalled) return stop;
  const ReducedProblem& problem = oracle.problem();
  const Vector zero_start = zero_start_units(problem);
  const Vector x = oracle.coordinates(origin);
  std::vector<std::pair<Index, Index>> probes;
  for (Index k = 0; k < x.size(); ++k) {
    if (zero_start[k] <= kSuspectUnitRatio) continue;
    const double sense = oracle.region().highest[k] - x[k] >= 1.0 ? 1.0 : -1.0;
    probes.emplace_back(k, oracle.ask(x + sense * Vector::Unit(x.size(), k)));
  }
  std::vector<std::string> names;
  for (const auto& [k, index] : probes) {
    const std::optional<Vector> outputs = oracle.await(index);
    if (outputs && has_changed_slightly(problem, oracle.outputs(origin), *outputs))
      names.push_back(problem.variable(k).name);
  }
  if (names.empty()) return stop;
  return {StopReason::kStalled,
          "The method has searched " + list_text(names) +
              " only in steps as small as the start, which hardly change the outputs, so a better "
              "design may exist. Give a `scale`, or use the method sqpdfo, which learns it."};
}

Stop reconciled_with_best(const Oracle& oracle, Stop stop) {
  const std::optional<Index> best = best_eligible(oracle);
  if (!best) return stop;
  const ReducedProblem& problem = oracle.problem();
  const Vector outputs = oracle.outputs(*best);
  std::vector<std::string> violated;
  bool lacks_slope = false;
  for (Index i = 0; i < problem.constraint_count(); ++i) {
    const double value = outputs[1 + i];
    if (problem.is_violated(i, value)) {
      violated.push_back(problem.constraint(i).name);
      lacks_slope = lacks_slope || is_flag(oracle, i);
    }
  }
  if (lacks_slope && problem.dimension() > 0 && stop.reason == StopReason::kInfeasible) {
    stop = {
        StopReason::kStalled,
        "It is not known whether there is a feasible design: a constraint's values give no hint "
        "of where to look. Start from another design."};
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
