#include "core/src/methods/sqpdfo/survey.h"

#include <algorithm>
#include <set>

#include "core/src/model/frame.h"
#include "core/src/model/initial_stencil.h"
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

void survey_if_due(const ReducedProblem& problem, History history, State& state) {
  if (state.centre < 0 || !state.has_learnt_units) return;
  const Index size = std::ssize(history);
  const Index wanted = neighbours_kept(problem.dimension());
  const Frame frame =
      state.frame_at(problem.space.coordinates(history[state.centre].point).value());
  const bool has_grown = size - std::max(state.first, state.vicinity.surveyed) > 2 * wanted;
  const bool has_moved = state.vicinity.surveyed > 0 && !state.vicinity.surrounds(frame.centre);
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
  const double reach = *farthest_kept;

  std::set<Index> members(all.pending().begin(), all.pending().end());
  for (const Indices* outcomes : {&all.succeeded(), &all.failed()}) {
    for (const Index i : *outcomes) {
      if (i >= size - kLatestKept || distance_to(i) <= reach) members.insert(i);
    }
  }
  const Index opening = std::min(std::ssize(all.succeeded()), first_look_size(problem.dimension()));
  members.insert(all.succeeded().begin(), all.succeeded().begin() + opening);
  state.vicinity = {size, {members.begin(), members.end()}, frame.centre, frame.units, reach};
}

}  // namespace sextant::sqpdfo
