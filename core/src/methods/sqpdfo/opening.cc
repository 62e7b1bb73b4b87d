#include "core/src/methods/sqpdfo/opening.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/src/model/initial_stencil.h"
#include "core/src/model/sample.h"
#include "core/src/model/units.h"
#include "sextant/method_interface.h"

namespace sextant::sqpdfo {
namespace {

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

/// Only the stencil around the problem's start is shifted, and only while it is being simulated.
/// If the shifted base, which is evaluation 1, has failed, the stencil goes back to the start.
bool needs_shifted_stencil(const Observations& seen, const State& state) {
  const SearchSpace& space = seen.problem().space;
  const bool is_first =
      state.first == 0 &&
      (state.centre < 0 || (state.centre == 0 && seen.history()[0].point == space.start()));
  return is_first && is_shift_worthwhile(space) && std::ranges::count(seen.failed(), 1) == 0 &&
         std::ssize(seen.history()) <= 2 * space.dimension();
}

/// The search coordinates of the centre, else of the design at which this search began.
Vector origin_of_sample(const Observations& seen, const State& state) {
  const SearchSpace& space = seen.problem().space;
  if (state.centre >= 0) return seen.coordinates(state.centre);
  return state.first > 0 ? seen.coordinates(state.first) : space.coordinates(space.start()).value();
}

/// Adds the shifted base, unless the history has it, and returns the coordinates that it has there.
Vector add_shifted_base(const Observations& seen, const State& state, Batch& batch) {
  const SearchSpace& space = seen.problem().space;
  const Vector base =
      shifted_base(seen.problem(), state.frame_at(origin_of_sample(seen, state)), state.resolution);
  batch.add(base);
  return space.coordinates(space.point(base)).value();
}

}  // namespace

bool is_opening_unfinished(const Observations& seen, const State& state) {
  return state.centre < 0 || (needs_shifted_stencil(seen, state) &&
                              std::ssize(seen.succeeded()) < state.shape.size() + 2);
}

bool learn_units(const Observations& seen, State& state, Batch& batch) {
  const bool is_complete =
      !is_opening_unfinished(seen, state) &&
      spans_space(seen.offsets(seen.succeeded(), seen.coordinates(state.centre),
                               Vector::Ones(state.units.size())));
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
  const bool wants_stencil = has_success || seen.failed().empty();
  const bool is_shifted = wants_stencil && needs_shifted_stencil(seen, state);
  const Frame frame = state.frame_at(is_shifted ? add_shifted_base(seen, state, batch)
                                                : origin_of_sample(seen, state));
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
