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
/// In units: far enough for new models to differ.
constexpr double kAnotherPlace = 0.1;
/// In units along each variable: out of the valley of the start. Each restart goes one farther.
constexpr double kAnotherValley = 1.5;

/// In units from the start: away from where the last search went, in each variable that it moved by
/// much. In the others, pairs of restarts go to opposite random sides.
Vector away_from(const Vector& way, int restarts, std::uint64_t seed) {
  Random random(seed, restarts / 2);
  Vector offset = way.cwiseMin(1.0).cwiseMax(-1.0);
  for (double& went : offset) {
    const double side = (random.uniform() < 0.5) == (restarts % 2 == 0) ? 1.0 : -1.0;
    went = side * std::lerp(0.5, 1.0, random.uniform()) * (1.0 - std::abs(went)) - went;
  }
  return (kAnotherValley + restarts) * offset;
}

void note_violation(const Observations& seen, State& state) {
  const double violation = seen.problem().violations_of(seen.outputs(state.centre)).sum();
  if (violation > (1.0 + kSameViolation) * state.least_violation) return;
  state.is_violation_confirmed = violation > (1.0 - kSameViolation) * state.least_violation;
  state.least_violation = std::min(violation, state.least_violation);
}

}  // namespace

bool is_restart_due(const Ending& ending, const State& state) {
  const bool has_many_minima =
      ending.stop.reason == StopReason::kInfeasible && !state.is_violation_confirmed;
  return ending.invites_restart && state.centre >= 0 &&
         state.restarts < (has_many_minima ? kMostRestartsAmongMinima : kMostRestarts);
}

bool restart(const Observations& seen, const Ending& ending, State& state, Batch& batch) {
  if (!is_restart_due(ending, state)) return false;
  const ReducedProblem& problem = seen.problem();
  Random random(problem.settings.seed, seen.history().size());
  Vector origin = seen.coordinates(state.centre);
  Vector offset = kAnotherPlace * random_direction(origin.size(), random);
  if (ending.stop.reason == StopReason::kInfeasible) {
    note_violation(seen, state);
    const Vector start = problem.space.coordinates(problem.space.start()).value();
    offset = away_from((origin - start).cwiseQuotient(state.units), state.restarts,
                       problem.settings.seed);
    origin = start;
  }
  offset.array() *= state.units.array();
  std::optional<Index> first = batch.add(origin + offset);
  if (!first) first = batch.add(origin - offset);
  // The bounds may have cut both down to corners that were tried before.
  if (!first) first = batch.add(origin + kAnotherPlace * random.uniform() * offset);
  if (!first) return false;
  state = state.restarted(problem, *first);
  return true;
}

bool return_to_best(const Observations& seen, const Ending& ending, State& state) {
  if (state.has_returned) return false;
  const ReducedProblem& problem = seen.problem();
  const Observations all(problem, seen.history());
  const std::optional<Index> best = all.best();
  if (!best) return false;
  const Standing standing = problem.standing_of(seen.history()[*best]);
  if (state.centre >= 0) {
    const Standing reached = problem.standing_of(seen.history()[state.centre]);
    const Vector apart = all.coordinates(*best) - all.coordinates(state.centre);
    const double least_gain =
        4.0 * state.merit_noise + problem.settings.tolerance * std::abs(reached.objective);
    const bool is_better = ending.stop.reason == StopReason::kInfeasible || !reached.feasible() ||
                           (apart.cwiseQuotient(state.units).norm() > kAnotherPlace &&
                            reached.objective - standing.objective > least_gain);
    if (!standing.feasible() || !is_better) return false;
  }
  state = state.restarted(problem, 0);
  state.has_returned = true;
  state.centre = *best;
  std::erase(state.outliers, *best);
  state.known = std::ssize(seen.history());
  state.radius = state.resolution;
  return true;
}

}  // namespace sextant::sqpdfo
