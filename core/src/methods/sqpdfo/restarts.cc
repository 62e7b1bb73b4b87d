#include "core/src/methods/sqpdfo/restarts.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/sampling_region.h"

namespace sextant::sqpdfo {
namespace {

/// A third stall is rarely bad luck.
constexpr int kMostRestarts = 2;
/// Searches that end at different violations have shown that there are many local minima.
constexpr int kMostRestartsAmongMinima = 4;
/// Violations that differ by less than this share belong to the same minimum.
constexpr double kSameViolation = 1e-3;
/// The distance of a restart after a stall, in units. It is far enough for the new models to
/// differ.
constexpr double kNearRestartDistance = 0.1;
/// The distance of a restart after a minimum of the violation, in units along each variable. It is
/// meant to leave the start's basin, and each further restart goes one unit farther.
constexpr double kFarRestartDistance = 1.5;

/// The offset of a restart from the start, in units. `way` leads from the start to where the last
/// search ended. In each variable that moved far, the offset goes the opposite way. In the others,
/// pairs of restarts go to opposite random sides.
Vector away_from(const Vector& way, int restarts, std::uint64_t seed) {
  Random random(seed, restarts / 2);
  Vector offset = way.cwiseMin(1.0).cwiseMax(-1.0);
  for (double& went : offset) {
    const double side = (random.uniform() < 0.5) == (restarts % 2 == 0) ? 1.0 : -1.0;
    went = side * std::lerp(0.5, 1.0, random.uniform()) * (1.0 - std::abs(went)) - went;
  }
  return (kFarRestartDistance + restarts) * offset;
}

void note_violation(const Observations& observations, State& state) {
  const double violation =
      observations.problem().violations_of(observations.outputs(state.centre)).sum();
  if (violation > (1.0 + kSameViolation) * state.least_violation) return;
  state.is_violation_confirmed = violation > (1.0 - kSameViolation) * state.least_violation;
  state.least_violation = std::min(violation, state.least_violation);
}

}  // namespace

bool is_restart_due(const Termination& termination, const State& state) {
  const bool has_many_minima =
      termination.stop.reason == StopReason::kInfeasible && !state.is_violation_confirmed;
  return termination.allows_restart && state.centre >= 0 &&
         state.restarts < (has_many_minima ? kMostRestartsAmongMinima : kMostRestarts);
}

bool restart(const Observations& observations, const Termination& termination, State& state,
             Batch& batch) {
  if (!is_restart_due(termination, state)) return false;
  const ReducedProblem& problem = observations.problem();
  Random random(problem.settings.seed, observations.history().size());
  Vector origin = observations.coordinates(state.centre);
  Vector offset = kNearRestartDistance * random_direction(origin.size(), random);
  if (termination.stop.reason == StopReason::kInfeasible) {
    note_violation(observations, state);
    const Vector start = problem.space.coordinates(problem.space.start()).value();
    offset = away_from((origin - start).cwiseQuotient(state.units), state.restarts,
                       problem.settings.seed);
    origin = start;
  }
  offset.array() *= state.units.array();
  std::optional<Index> first = batch.add(origin + offset);
  if (!first) first = batch.add(origin - offset);
  // The bounds may have cut both down to corners that were tried before.
  if (!first) first = batch.add(origin + kNearRestartDistance * random.uniform() * offset);
  if (!first) return false;
  state = state.restarted(problem, *first);
  return true;
}

bool return_to_best(const Observations& observations, const Termination& termination,
                    State& state) {
  if (state.has_returned) return false;
  const ReducedProblem& problem = observations.problem();
  const Observations all(problem, observations.history());
  const std::optional<Index> best = all.best();
  if (!best) return false;
  const Standing standing = problem.standing_of(observations.history()[*best]);
  if (state.centre >= 0) {
    const Standing reached = problem.standing_of(observations.history()[state.centre]);
    const Vector apart = all.coordinates(*best) - all.coordinates(state.centre);
    const double least_reduction =
        4.0 * state.merit_noise + problem.settings.tolerance * std::abs(reached.objective);
    const bool is_better = termination.stop.reason == StopReason::kInfeasible ||
                           !reached.feasible() ||
                           (apart.cwiseQuotient(state.units).norm() > kNearRestartDistance &&
                            reached.objective - standing.objective > least_reduction);
    if (!standing.feasible() || !is_better) return false;
  }
  state = state.restarted(problem, 0);
  state.has_returned = true;
  state.centre = *best;
  std::erase(state.outliers, *best);
  state.processed_count = std::ssize(observations.history());
  state.radius = state.sampling_distance;
  return true;
}

}  // namespace sextant::sqpdfo
