#include "core/src/methods/sqpdfo/cache_refresh.h"

#include <algorithm>
#include <set>

#include "core/src/model/initial_stencil.h"
#include "core/src/model/local_frame.h"
#include "core/src/model/sample.h"

namespace sextant::sqpdfo {
namespace {

/// Runs of failures are judged by the latest evaluations, and earlier ones have faded by then.
constexpr Index kLatestKept = 100;

/// Several times the pool from which a sample is chosen, so that the centre has room to move.
Index neighbours_kept(Index dimension) {
  return std::max<Index>(1000, 15 * sample_size(dimension));
}

}  // namespace

void refresh_neighbour_cache(const ReducedProblem& problem, History history, State& state) {
  if (state.centre < 0 || !state.are_units_final) return;
  const Index size = std::ssize(history);
  const Index wanted = neighbours_kept(problem.dimension());
  const LocalFrame frame =
      state.frame_at(problem.space.coordinates(history[state.centre].point).value());
  const bool has_grown = size - std::max(state.first, state.neighbours.history_length) > 2 * wanted;
  const bool has_moved =
      state.neighbours.history_length > 0 && !state.neighbours.covers(frame.centre);
  if (!has_grown && !has_moved) return;

  const Observations all(problem, history, state.first);
  const auto distance_to = [&](Index i) {
    return (all.coordinates(i) - frame.centre).cwiseQuotient(frame.units).norm();
  };
  std::vector<double> distances;
  std::ranges::transform(all.succeeded(), std::back_inserter(distances), distance_to);
  std::erase(distances, 0.0);
  if (distances.empty()) return;
  const auto farthest_kept = distances.begin() + std::min(wanted, std::ssize(distances)) - 1;
  std::ranges::nth_element(distances, farthest_kept);
  const double radius = *farthest_kept;

  std::set<Index> members(all.pending().begin(), all.pending().end());
  for (const Indices* outcomes : {&all.succeeded(), &all.failed()}) {
    for (const Index i : *outcomes) {
      if (i >= size - kLatestKept || distance_to(i) <= radius) members.insert(i);
    }
  }
  const Index stencil_count =
      std::min(std::ssize(all.succeeded()), most_stencil_points(problem.dimension()));
  members.insert(all.succeeded().begin(), all.succeeded().begin() + stencil_count);
  state.neighbours = {size, {members.begin(), members.end()}, frame.centre, frame.units, radius};
}

}  // namespace sextant::sqpdfo
