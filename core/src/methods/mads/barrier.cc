#include "core/src/methods/mads/barrier.h"

#include <cmath>
#include <utility>

namespace sextant::mads {
namespace {

Rank rank_at(const Oracle& oracle, Index index) {
  return index < 0 ? Rank{} : Rank::of(oracle.problem(), oracle.outputs(index));
}

}  // namespace

Rank Rank::of(const ReducedProblem& problem, const Vector& outputs) {
  const Vector violated = problem.violations_of(outputs);
  for (Index i = 0; i < violated.size(); ++i) {
    if (problem.is_violated(i, outputs[1 + i])) return {outputs[0], violated.squaredNorm()};
  }
  return {outputs[0], 0.0};
}

bool Rank::dominates(const Rank& other) const {
  return objective <= other.objective && violation <= other.violation &&
         (objective < other.objective || violation < other.violation);
}

Index Barrier::primary(const Oracle& oracle) const {
  if (feasible < 0 || infeasible < 0) return std::max(feasible, infeasible);
  const double objective = rank_at(oracle, feasible).objective;
  const double lead = objective - rank_at(oracle, infeasible).objective;
  // NOMAD's trigger is 0.1, here relative so that the objective's units do not matter.
  return lead > 0.1 * std::abs(objective) ? infeasible : feasible;
}

Index Barrier::secondary(const Oracle& oracle) const {
  return primary(oracle) == feasible ? infeasible : feasible;
}

Progress Barrier::update(const Oracle& oracle, Index index) {
  if (!oracle.await(index)) return Progress::kNone;
  const Rank rank = rank_at(oracle, index);
  const Rank best_feasible = rank_at(oracle, feasible);
  const Rank best_infeasible = rank_at(oracle, infeasible);
  if (rank.objective >= best_feasible.objective) return Progress::kNone;
  if (rank.violation == 0.0) {
    feasible = index;
    if (rank.dominates(best_infeasible)) infeasible = -1;
    return Progress::kDominating;
  }
  if (rank.violation >= best_infeasible.violation && !rank.dominates(best_infeasible)) {
    return Progress::kNone;
  }
  // Next to a constraint, a first infeasible point is always at hand, and is no progress.
  const bool is_first = std::exchange(infeasible, index) < 0;
  if (is_first) return Progress::kNone;
  return rank.dominates(best_infeasible) ? Progress::kDominating : Progress::kImproving;
}

}  // namespace sextant::mads
