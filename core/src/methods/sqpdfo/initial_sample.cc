#include "core/src/methods/sqpdfo/initial_sample.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/src/model/expansion.h"
#include "core/src/model/initial_stencil.h"
#include "core/src/model/sample.h"
#include "core/src/model/units.h"
#include "sextant/method_interface.h"

namespace sextant::sqpdfo {
namespace {

/// The distances of exploration points, in units along each variable. Nothing says how large the
/// failing region is, and the first four distances must reach beyond it before the simulator is
/// taken for broken.
constexpr std::array kExplorationDistances = {1.5, 0.3, 5.0, 20.0, 0.7, 3.0, 0.05};

/// The steps of a fit go far on the strength of the first slopes, so its stencil is shorter. That
/// saves 4% of the simulations, and keeps the stencil from crossing the pole of a ratio.
constexpr double kStencilShareOfFit = 0.3;

/// Adds them in opposite pairs, so that one of each pair leaves any failing half-space whose
/// boundary is near enough.
void add_exploration_points(const SamplingRegion& region, Batch& batch) {
  const Index dimension = region.anchor.size();
  const Index most_pairs = 20 + batch.room() + std::ssize(region.observations.history());
  for (Index pair = 0; pair < most_pairs && batch.room() > 0; ++pair) {
    Random random(region.observations.problem().settings.seed, pair);
    const Vector direction = std::sqrt(dimension) * random_direction(dimension, random);
    const double share =
        kExplorationDistances[pair % kExplorationDistances.size()] / region.distance;
    batch.add(region.frame.coordinates(region.towards(direction, share)));
    batch.add(region.frame.coordinates(region.towards(direction, -share)));
  }
}

/// Only the stencil around the problem's start is shifted, and only while it is being simulated.
/// If the shifted base, which is evaluation 1, has failed, the stencil goes back to the start.
bool needs_shifted_stencil(const Observations& observations, const State& state) {
  const SearchSpace& space = observations.problem().space;
  const bool is_first =
      state.first == 0 &&
      (state.centre < 0 || (state.centre == 0 && observations.history()[0].point == space.start()));
  return is_first && is_shift_worthwhile(space) &&
         std::ranges::count(observations.failed(), 1) == 0 &&
         std::ssize(observations.history()) <= 2 * space.dimension();
}

/// The search coordinates of the centre, else of the design at which this search began.
Vector origin_of_sample(const Observations& observations, const State& state) {
  const SearchSpace& space = observations.problem().space;
  if (state.centre >= 0) return observations.coordinates(state.centre);
  return state.first > 0 ? observations.coordinates(state.first)
                         : space.coordinates(space.start()).value();
}

/// Adds the shifted base, unless the history has it, and returns the coordinates that it has there.
Vector add_shifted_base(const Observations& observations, const State& state, Batch& batch) {
  const SearchSpace& space = observations.problem().space;
  const Vector base =
      shifted_base(observations.problem(), state.frame_at(origin_of_sample(observations, state)),
                   state.sampling_distance);
  batch.add(base);
  return space.coordinates(space.point(base)).value();
}

}  // namespace

bool is_initial_sample_incomplete(const Observations& observations, const State& state) {
  return state.centre < 0 || (needs_shifted_stencil(observations, state) &&
                              std::ssize(observations.succeeded()) < state.shape.size() + 2);
}

bool update_units(const Observations& observations, State& state, Batch& batch) {
  const Matrix offsets =
      observations.offsets(observations.succeeded(), observations.coordinates(state.centre),
                           Vector::Ones(state.units.size()));
  const bool is_complete =
      !is_initial_sample_incomplete(observations, state) && spans_space(offsets);
  UnitEstimate estimate = estimate_units(
      observations, State::initial(observations.problem(), 0).sampling_distance, is_complete);
  if (!observations.pending().empty()) return is_complete && !estimate.wanted.empty();
  for (const Vector& each : estimate.wanted) batch.add(each);
  state.units = std::move(estimate.units);
  state.are_units_final = is_complete && batch.empty();
  if (state.are_units_final) {
    std::ranges::copy(estimate.outliers, std::back_inserter(state.outliers));
    std::ranges::sort(state.outliers);
  }
  std::erase(state.outliers, state.centre);
  return !batch.empty();
}

void add_initial_sample(const Observations& observations, State& state, Random& random,
                        Batch& batch) {
  const SearchSpace& space = observations.problem().space;
  const bool has_success = state.centre >= 0;
  if (!has_success && state.first == 0) batch.add_point(space.start());
  if (space.dimension() == 0) return;
  const bool wants_stencil = has_success || observations.failed().empty();
  const bool is_shifted = wants_stencil && needs_shifted_stencil(observations, state);
  const LocalFrame frame = state.frame_at(is_shifted ? add_shifted_base(observations, state, batch)
                                                     : origin_of_sample(observations, state));
  const LinearRows rows = frame.rows(space.polytope());
  const double share = has_success && is_least_squares(observations) ? kStencilShareOfFit : 1.0;
  const SamplingRegion region{observations, frame, rows, Vector::Zero(space.dimension()),
                              share * state.sampling_distance};
  if (wants_stencil) {
    // If a wide first round failed as a whole, the simulator would be taken for broken. So two of
    // its designs explore farther away.
    const bool is_wide = std::ssize(batch.points()) + batch.room() >= kFailuresInARowLimit;
    batch.reserve(is_wide && !has_success && state.first == 0 ? 2 : 0);
    add_stencil(region, random, batch);
    batch.reserve(0);
  }
  if (has_success) return;
  const Index first_explored = std::ssize(observations.history()) + std::ssize(batch.points());
  add_exploration_points(region, batch);
  // Unless everything else fails, the first round's exploration points must not lead the search
  // away from the start.
  for (Index i = first_explored; observations.history().empty() && i < std::ssize(batch.points());
       ++i)
    state.outliers.push_back(i);
}

}  // namespace sextant::sqpdfo
