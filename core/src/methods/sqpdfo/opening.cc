#include "core/src/methods/sqpdfo/opening.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/src/model/geometry.h"
#include "core/src/model/units.h"
#include "sextant/method_interface.h"

namespace sextant::sqpdfo {
namespace {

/// In fewer variables a shifted stencil costs more than it saves.
constexpr int kLeastVariablesForShift = 6;
/// In units along each variable. Nothing says how large the failing region is, and the first four
/// must find its end before the simulator is taken for broken.
constexpr std::array kScoutDistances = {1.5, 0.3, 5.0, 20.0, 0.7, 3.0, 0.05};

/// In opposite pairs, one of which leaves any half-space that is near enough.
void add_scouts(const Neighbourhood& around, Batch& batch) {
  const Index dimension = around.anchor.size();
  const Index most_pairs = 20 + batch.room() + std::ssize(around.seen.history());
  for (Index pair = 0; pair < most_pairs && batch.room() > 0; ++pair) {
    Random random(around.seen.problem().settings.seed, pair);
    const Vector direction = std::sqrt(dimension) * random_direction(dimension, random);
    const double share = kScoutDistances[pair % kScoutDistances.size()] / around.distance;
    batch.add(around.frame.coordinates(around.towards(direction, share)));
    batch.add(around.frame.coordinates(around.towards(direction, -share)));
  }
}

/// A zero among the factors of a product hides that an output depends on the others. In many
/// variables, knowing that is worth one more simulation, so the stencil stands a little aside.
bool needs_shifted_stencil(const Observations& seen, const State& state) {
  const SearchSpace& space = seen.problem().space;
  const bool is_first =
      state.first == 0 &&
      (state.centre < 0 || (state.centre == 0 && seen.history()[0].point == space.start()));
  return is_first && space.dimension() >= kLeastVariablesForShift &&
         std::ranges::count(space.start(), 0.0) > 0 && std::ranges::count(seen.failed(), 1) == 0 &&
         std::ssize(seen.history()) <= 2 * space.dimension();
}

bool spans_space(const Observations& seen, const State& state) {
  const Matrix offsets = seen.offsets(seen.succeeded(), seen.coordinates(state.centre),
                                      Vector::Ones(state.units.size()));
  const Matrix near =
      offsets(Eigen::all, shortest_columns(offsets, 5 * sample_size(offsets.rows())));
  return std::ssize(independent_columns(near.colwise().normalized(), kLeastNewDirection)) ==
         offsets.rows();
}

}  // namespace

bool is_opening_unfinished(const Observations& seen, const State& state) {
  return state.centre < 0 || (needs_shifted_stencil(seen, state) &&
                              std::ssize(seen.succeeded()) < state.shape.size() + 2);
}

bool learn_units(const Observations& seen, State& state, Batch& batch) {
  const bool is_complete = !is_opening_unfinished(seen, state) && spans_space(seen, state);
  UnitEstimate estimate =
      estimate_units(seen, State::initial(seen.problem(), 0).resolution, is_complete);
  if (!seen.pending().empty()) return is_complete && !estimate.wanted.empty();
  for (const Vector& each : estimate.wanted) batch.add(each);
  state.units = std::move(estimate.units);
  state.has_learnt_units = is_complete && batch.empty();
  if (state.has_learnt_units) {
    std::ranges::copy(estimate.outliers, std::back_inserter(state.outliers));
    std::ranges::sort(state.outliers);
  }
  std::erase(state.outliers, state.centre);
  return !batch.empty();
}

void add_opening(const Observations& seen, State& state, Random& random, Batch& batch) {
  const SearchSpace& space = seen.problem().space;
  const bool has_success = state.centre >= 0;
  if (!has_success && state.first == 0) batch.add_point(space.start());
  if (space.dimension() == 0) return;
  const Index origin = has_success ? state.centre : state.first;
  Frame frame =
      state.frame_at(has_success || origin > 0 ? seen.coordinates(origin)
                                               : space.coordinates(space.start()).value());
  const bool wants_stencil = has_success || seen.failed().empty();
  if (wants_stencil && needs_shifted_stencil(seen, state)) {
    Random fixed(seen.problem().settings.seed, 0);
    const LinearRows rows = frame.rows(space.polytope());
    Vector offset = mixed_offset(rows, state.resolution, fixed);
    // Only the zeros matter, and the others' units may yet prove far too large.
    for (Index k = 0; k < offset.size(); ++k) {
      if (space.start()[space.variable_of(k)] != 0.0) offset[k] *= 1e-6;
    }
    const Vector base = frame.coordinates(project(offset, rows).x);
    batch.add(base);
    frame.centre = space.coordinates(space.point(base)).value();
  }

  const LinearRows rows = frame.rows(space.polytope());
  const Neighbourhood around{seen, frame, rows, Vector::Zero(space.dimension()), state.resolution};
  if (wants_stencil) {
    // If a wide first round failed as a whole, the simulator would be taken for broken.
    const bool is_wide = std::ssize(batch.points()) + batch.room() >= kFailuresInARowLimit;
    batch.hold_back(is_wide && !has_success && state.first == 0 ? 2 : 0);
    add_stencil(around, random, batch);
    batch.hold_back(0);
  }
  if (has_success) return;
  const Index first_scout = std::ssize(seen.history()) + std::ssize(batch.points());
  add_scouts(around, batch);
  // Unless all else fails, they must not lead the search away from the start.
  for (Index i = first_scout; seen.history().empty() && i < std::ssize(batch.points()); ++i)
    state.outliers.push_back(i);
}

}  // namespace sextant::sqpdfo
