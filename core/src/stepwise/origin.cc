#include "core/src/stepwise/origin.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/src/model/sampling_region.h"
#include "core/src/problem/observations.h"

namespace sextant {

std::optional<Index> best_eligible(const Oracle& oracle) {
  const ReducedProblem& problem = oracle.problem();
  std::optional<Index> best;
  Standing best_standing;
  for (Index i = 0; i < std::ssize(oracle.history()); ++i) {
    const Evaluation& each = oracle.history()[i];
    if (!is_usable(each)) continue;
    const Standing standing = problem.standing_of(each);
    if (best && !standing.better_than(best_standing)) continue;
    if (!problem.space.admits(each.point) || !problem.space.coordinates(each.point)) continue;
    best = i;
    best_standing = standing;
  }
  return best;
}

Index find_origin(Oracle& oracle) {
  if (const std::optional<Index> best = best_eligible(oracle)) return *best;
  const ReducedProblem& problem = oracle.problem();
  const Index start = oracle.ask_point(problem.space.start());
  if (!oracle.has_failed(start) || problem.dimension() == 0) return start;

  // Both sides are tried at each distance. Near and far distances come early, because ten failures
  // in a row pause a campaign.
  constexpr std::array kDistances = {0.3, 1.5, 5.0, 20.0, 0.05, 0.7, 3.0};
  constexpr std::size_t kMostPairs = 2000;
  const Vector centre = oracle.coordinates(start);
  bool is_any_awaited = false;
  for (std::size_t pair = 0; pair < kMostPairs; ++pair) {
    Random random(problem.settings.seed, pair);
    const Vector offset = kDistances[pair % kDistances.size()] * std::sqrt(centre.size()) *
                          random_direction(centre.size(), random);
    for (const double side : {1.0, -1.0}) {
      if (!oracle.has_failed(oracle.ask(centre + side * offset))) is_any_awaited = true;
    }
  }
  if (is_any_awaited) throw Suspension();
  throw Breakdown();
}

}  // namespace sextant
