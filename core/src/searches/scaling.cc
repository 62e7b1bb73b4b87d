#include "core/src/searches/scaling.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/expansion.h"
#include "core/src/model/initial_stencil.h"
#include "core/src/model/sample.h"
#include "core/src/model/units.h"
#include "core/src/searches/explanations.h"

#include "core/src/problem/allowed_values.h"

namespace sextant::searches {
namespace {

/// Whether the first round went from the start straight on to an axis.
bool stencil_is_unshifted(const Observations& observations) {
  const SearchSpace& space = observations.problem().space;
  const std::optional<Vector> first = space.coordinates(observations.history()[0].point);
  const std::optional<Vector> second = space.coordinates(observations.history()[1].point);
  return observations.history()[1].round == observations.history()[0].round && first && second &&
         single_axis(*second - *first) >= 0;
}

/// Only the stencil around the problem's start is shifted, and only while it is being simulated.
/// If the shifted base, which is evaluation 1, has failed, the stencil goes back to the start.
bool needs_shifted_stencil(const Observations& observations, Index centre, const Batch& batch) {
  const SearchSpace& space = observations.problem().space;
  const History history = observations.history();
  // It is not worth a whole round.
  if (history.empty() ? batch.width() > 1 && (space.dimension() + 1) % batch.width() == 0
                      : history.size() > 1 && stencil_is_unshifted(observations))
    return false;
  return centre == 0 && (history.empty() || history[0].point == space.start()) &&
         is_shift_worthwhile(observations.problem()) &&
         std::ranges::count(observations.failed(), 1) == 0 &&
         std::ssize(history) <= 2 * space.dimension();
}

void add_stencil_at(const Vector& base, double length, const Observations& observations,
                    const sqpdfo::Metric& metric, Batch& batch) {
  const LocalFrame frame = metric.frame_at(base);
  const LinearRows rows = frame.rows(observations.problem().space.polytope());
  Random random(observations.problem().settings.seed, observations.history().size());
  add_stencil({observations, frame, rows, 0.0 * base, length}, random, batch);
}

void add_first_stencil(const Observations& observations, const sqpdfo::Iterate& iterate,
                       Batch& batch) {
  const ReducedProblem& problem = observations.problem();
  const bool has_centre = observations.is_eligible(iterate.centre);
  double length = iterate.region.sampling_distance();
  Vector base = has_centre ? observations.coordinates(iterate.centre)
                           : problem.space.coordinates(problem.space.start()).value();
  if (needs_shifted_stencil(observations, iterate.centre, batch)) {
    const Point shifted =
        problem.space.point(shifted_base(problem, iterate.metric.frame_at(base), length));
    batch.add_point(shifted, Purpose::kInitialSample);
    base = problem.space.coordinates(shifted).value();
  }
  if (has_centre && is_least_squares(observations))
    length *= parameters_of(problem).stencil_share_of_fit;
  add_stencil_at(base, length, observations, iterate.metric, batch);
}

/// Adds designs in opposite pairs, so that one of each pair leaves any failing half-space whose
/// boundary is near enough.
void add_exploration_points(const Observations& observations, Batch& batch) {
  const ReducedProblem& problem = observations.problem();
  const auto& distances = parameters_of(problem).exploration_distances;
  const LocalFrame frame{problem.space.coordinates(problem.space.start()).value(),
                         Vector::Ones(problem.dimension())};
  const LinearRows rows = frame.rows(problem.space.polytope());
  const SamplingRegion region{observations, frame, rows, 0.0 * frame.centre,
                              std::sqrt(problem.dimension())};
  const Index most_pairs = 20 + batch.room() + std::ssize(observations.history());
  for (Index pair = 0; pair < most_pairs && batch.room() > 0; ++pair) {
    Random random(problem.settings.seed, pair);
    const Vector direction = random_direction(problem.dimension(), random);
    for (const double side : {1.0, -1.0}) {
      const Vector offset = region.towards(direction, side * distances.at(pair % distances.size()));
      batch.add(frame.coordinates(offset), Purpose::kExploration);
    }
  }
}

/// The start may fail for its options or for its values, so every other design tries an option.
void add_other_options(const Observations& observations, Batch& batch) {
  const SearchSpace& space = observations.problem().space;
  Index left = (batch.room() + std::ssize(observations.history()) % 2) / 2;
  for (const OptionAxes& each : space.choices()) {
    const Index i = each.choice();
    for (const double option : neighbouring_values(space.variables()[i], space.start()[i])) {
      if (left > 0 &&
          batch.add_point(space.with_value(space.start(), i, option), Purpose::kExploration))
        --left;
    }
  }
}

/// For as long as no simulation has succeeded.
void seek_first_success(const Observations& observations, const sqpdfo::Iterate& iterate,
                        Indices& outliers, Batch& batch) {
  const SearchSpace& space = observations.problem().space;
  batch.add_point(space.start(), Purpose::kInitialSample);
  if (space.dimension() == 0) return;
  if (observations.failed().empty()) {
    // If a wide first round fails as a whole, two designs farther away show whether the simulator
    // is broken. They go along if the stencil can spare the room.
    batch.reserve(
        batch.width() >= std::max<Index>(kFailuresInARowLimit, space.dimension() + 4) ? 2 : 0);
    add_first_stencil(observations, iterate, batch);
    batch.reserve(0);
  }
  add_other_options(observations, batch);
  const Index stencil_count = std::ssize(batch.added());
  add_exploration_points(observations, batch);
  // Unless everything else fails, those two must not lead the search away from the start.
  if (observations.history().empty())
    outliers.assign(batch.added().begin() + stencil_count, batch.added().end());
}

}  // namespace

bool advance_scaling(const Observations& observations, sqpdfo::Iterate& iterate, Indices& outliers,
                     Batch& batch) {
  const ReducedProblem& problem = observations.problem();
  const std::optional<Index> best = observations.best();
  if (!best) {
    if (!observations.pending().empty() || outliers.empty()) {
      seek_first_success(observations, iterate, outliers, batch);
    } else {
      outliers.clear();
    }
    return false;
  }
  if (!observations.is_eligible(iterate.centre)) iterate.centre = *best;
  if (ending_without_model(observations)) return true;

  const Index successes = std::ssize(observations.succeeded());
  const bool awaits_shift = needs_shifted_stencil(observations, iterate.centre, batch) &&
                            successes < problem.dimension() + 2;
  const bool is_complete =
      !awaits_shift && spans_space(iterate.metric.frame_at(observations.coordinates(iterate.centre))
                                       .offsets(observations, observations.succeeded()));
  UnitEstimate estimate =
      estimate_units(observations, iterate.region.sampling_distance(), is_complete);
  // A step that is running may be the one that is wanted.
  if (observations.pending().empty()) {
    for (const Vector& each : estimate.wanted) batch.add(each, Purpose::kInitialSample);
    iterate.metric = sqpdfo::Metric(estimate.units);
  }
  if (!is_complete && batch.empty()) add_first_stencil(observations, iterate, batch);
  if (!batch.empty() ||
      (!observations.pending().empty() && (!is_complete || !estimate.wanted.empty())))
    return false;
  iterate.metric = sqpdfo::Metric(std::move(estimate.units));
  std::ranges::copy(estimate.outliers, std::back_inserter(outliers));
  std::ranges::sort(outliers);
  std::erase(outliers, iterate.centre);
  return true;
}

void add_stencil_around(const Observations& observations, const sqpdfo::Iterate& iterate,
                        Batch& batch) {
  add_stencil_at(observations.coordinates(iterate.centre), kStencilLength, observations,
                 iterate.metric, batch);
}

}  // namespace sextant::searches
