#include "core/src/sqpdfo/opening.h"

#include <array>
#include <cmath>

#include "core/src/model/geometry.h"
#include "sextant/method.h"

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

}  // namespace

void add_opening(const Observations& seen, const State& state, Random& random, Batch& batch) {
  const SearchSpace& space = seen.problem().space;
  if (state.first == 0) batch.add_point(space.start());
  if (space.dimension() == 0) return;
  const Frame frame{state.first == 0 ? space.coordinates(space.start()).value() : seen.coordinates(state.first), state.shape};
  const LinearRows rows = frame.rows(space.polytope());
  const Neighbourhood around{seen, frame, rows, Vector::Zero(space.dimension()), state.resolution};
  if (seen.failed().empty()) {
    // If a wide round failed as a whole, the simulator would be taken for broken.
    const bool is_wide = std::ssize(batch.points()) + batch.room() >= kFailuresInARowLimit;
    batch.hold_back(is_wide ? 2 : 0);
    add_stencil(around, random, batch);
    batch.hold_back(0);
  }
  add_scouts(around, batch);
}

}  // namespace sextant::sqpdfo
