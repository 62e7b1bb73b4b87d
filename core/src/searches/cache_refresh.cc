#include "core/src/searches/cache_refresh.h"

#include <algorithm>
#include <set>

#include "core/src/model/initial_stencil.h"
#include "core/src/model/sample.h"

namespace sextant::searches {

void refresh_neighbour_cache(const ReducedProblem& problem, History history, Run& run) {
  const Index size = std::ssize(history);
  // Several times the pool from which a sample is chosen, so that the centre has room to move.
  const Index wanted = std::max<Index>(1000, 15 * sample_size(problem.dimension()));
  const LocalFrame frame = run.iterate.metric.frame_at(
      problem.space.coordinates(history[run.iterate.centre].point).value());
  const bool has_grown = size - run.neighbours.history_length > 2 * wanted;
  const bool has_moved = run.neighbours.history_length > 0 && !run.neighbours.covers(frame.centre);
  if (!has_grown && !has_moved) return;

  const Observations all(problem, history);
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
      // Runs of failures are judged by the latest evaluations, and 100 back they have faded.
      if (i >= size - 100 || distance_to(i) <= radius) members.insert(i);
    }
  }
  std::ranges::copy(run.awaited, std::inserter(members, members.end()));
  if (run.verification) members.insert(run.verification->origin);
  const Index stencil_count =
      std::min(std::ssize(all.succeeded()), most_stencil_points(problem.dimension()));
  members.insert(all.succeeded().begin(), all.succeeded().begin() + stencil_count);
  run.neighbours = {size, {members.begin(), members.end()}, frame.centre, frame.units, radius};
}

}  // namespace sextant::searches
