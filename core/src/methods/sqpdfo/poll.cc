#include "core/src/methods/sqpdfo/poll.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/restarts.h"
#include "core/src/methods/sqpdfo/wide_search.h"

namespace sextant::sqpdfo {
namespace {

/// From one size to the next. Finer grades cost 2 n simulations each, and seldom find more.
constexpr double kSizeFactor = 0.3;
/// Below this size the models do better, even on rough ground.
constexpr double kSmallestSize = 0.02;
/// The trust region may be this share of the next poll's size.
constexpr double kRadiusShare = 0.1;
/// A step that promises this share of the merit function is worth taking, however short it is.
constexpr double kLargeGain = 0.03;
/// A poll succeeds if it gains this share of the usual change of the objective at its points.
constexpr double kSufficientGain = 0.1;
/// Sweeps in a row that may fail: one along the axes, and the others in random directions. Where
/// polls have crossed jumps there are more to cross, and nothing points the way to a flag's edge.
constexpr int kMostIdleSweeps = 2;
constexpr int kMostIdleSweepsAmongJumps = 5;
constexpr int kMostIdleSweepsWithoutSlope = 8;
/// A variable's range is a better measure than its start, unless it is so many units wide.
constexpr double kShareOfRange = 0.4;
constexpr double kWidestRange = 100.0;
/// The points of the wide search in each poll, for each variable. It needs a few to learn from.
constexpr Index kWidePoints = 3;
/// A direction that has just paid is tried again, so many times as far.
constexpr double kStretch = 1.5;

/// Directions 2 k and 2 k + 1 are the two senses of axis k. Real simulators' steps mostly follow
/// the axes.
Vector move_along(const Vector& lengths, Index direction) {
  const Index axis = direction / 2;
  return (direction % 2 == 0 ? 1.0 : -1.0) * lengths[axis] * Vector::Unit(lengths.size(), axis);
}

bool has_gained(const Observations& seen, const State& state) {
  const Poll& poll = state.poll;
  if (state.centre == poll.origin) return false;
  if (violated_flags(seen, state.centre) < violated_flags(seen, poll.origin)) return true;
  const Indices& all = seen.succeeded();
  const Indices own(std::ranges::lower_bound(all, poll.first), all.end());
  Vector changes = Vector::Zero(std::max<Index>(1, std::ssize(own)));
  for (Index i = 0; i < std::ssize(own); ++i)
    changes[i] = std::abs(seen.outputs(own[i])[0] - seen.outputs(poll.origin)[0]);
  const double gain = state.merit(seen.problem(), seen.outputs(poll.origin)) -
                      state.merit(seen.problem(), seen.outputs(state.centre));
  return gain > kSufficientGain * quantile(changes, 0.5) + 3.0 * state.merit_noise;
}

void end_poll(const Observations& seen, State& state) {
  Poll& poll = state.poll;
  if (has_gained(seen, state)) {
    poll.has_sweep_gained = true;
    if (!poll.lacks_slope || violated_flags(seen, state.centre) == 0) poll.idle_sweeps = 0;
    ++poll.successes;
    state.start_afresh(std::max(state.radius, kSizeFactor * poll.size));
  } else {
    poll.size *= kSizeFactor;
  }
  poll.origin = -1;
  // A short move is unlikely to change a flag, so such a sweep has two sizes.
  if (poll.size >= (poll.lacks_slope ? kSizeFactor * 0.9 : kSmallestSize)) return;
  if (!poll.has_sweep_gained) ++poll.idle_sweeps;
  poll.has_sweep_gained = false;
  poll.size = Poll::kLargestSize;
}

/// In search coordinates.
Vector poll_units(const SearchSpace& space, const State& state) {
  Vector units = state.units;
  for (Index k = 0; k < units.size(); ++k) {
    const Axis& axis = space.axis_of(k);
    const double range = axis.highest() - axis.lowest();
    if (range < kWidestRange * units[k]) units[k] = kShareOfRange * range;
  }
  return units;
}

/// Whether the models' steps have become far shorter than a distance that no poll has ruled out,
/// and gain little.
bool has_outrun_polls(const Outlook& outlook, const State& state) {
  const double merit = state.merit(outlook.seen.problem(), outlook.outputs);
  return state.radius < kRadiusShare * state.poll.size && state.poll.idle_sweeps == 0 &&
         outlook.gain < kLargeGain * std::abs(merit);
}

int most_idle_sweeps(const State& state) {
  if (state.poll.lacks_slope) return kMostIdleSweepsWithoutSlope;
  return state.has_jumps && state.poll.successes > 0 ? kMostIdleSweepsAmongJumps : kMostIdleSweeps;
}

}  // namespace

bool is_poll_due(const Outlook& outlook, const std::optional<Ending>& ending, const State& state) {
  if (state.poll.idle_sweeps >= most_idle_sweeps(state)) return false;
  if (!outlook.constraints_without_slope().empty()) return true;
  const bool is_rough = state.has_jumps || std::ranges::any_of(outlook.edges, &Edge::is_sure);
  if (!ending) return is_rough && has_outrun_polls(outlook, state);
  if (ending->stop.reason != StopReason::kStalled)
    return state.has_jumps && state.poll.idle_sweeps == 0;
  // On smooth ground, new models are the cheaper cure for a stall.
  return ending->invites_poll && (is_rough || !is_restart_due(*ending, state));
}

void begin_poll(const Outlook& outlook, State& state) {
  Poll& poll = state.poll;
  poll.origin = state.centre;
  poll.first = std::ssize(outlook.seen.history());
  poll.latest = -1;
  poll.lacks_slope = !outlook.constraints_without_slope().empty();
  const Vector lines = poll.size * poll_units(outlook.seen.problem().space, state);
  const Vector slopes = outlook.model.slopes().col(0).cwiseQuotient(outlook.frame.units);
  poll.directions = first_indices(poll.idle_sweeps > 0 ? 0 : 2 * lines.size());
  poll.wide_points_left = kWidePoints * lines.size();
  // The next one is at the end.
  std::ranges::sort(poll.directions, std::greater(), [&](Index each) {
    return std::pair(slopes.dot(move_along(lines, each)), -each);
  });
}

bool continue_poll(const Observations& seen, State& state, Batch& batch) {
  Poll& poll = state.poll;
  if (poll.origin < 0) return false;
  const Vector units = poll_units(seen.problem().space, state);
  const Vector lines = poll.size * units;
  if (poll.wide_points_left > 0) {
    add_promising_points(seen, state, units, poll.wide_points_left, batch);
    poll.wide_points_left = batch.empty() ? 0 : poll.wide_points_left - std::ssize(batch.points());
    if (!batch.empty()) return true;
  }
  if (poll.latest < 0 && has_gained(seen, state)) poll.directions.clear();
  const Vector centre = seen.coordinates(state.centre);
  const auto try_direction = [&](Index direction, double stretch) {
    const std::optional<Index> index = batch.add(centre + stretch * move_along(lines, direction));
    if (!index) return;
    poll.latest = *index;
    poll.latest_direction = direction;
    poll.stretch = stretch;
  };
  if (poll.latest == state.centre) {
    std::erase(poll.directions, poll.latest_direction ^ 1);
    try_direction(poll.latest_direction, kStretch * poll.stretch);
  }
  while (batch.room() > 0 && !poll.directions.empty()) {
    try_direction(poll.directions.back(), 1.0);
    poll.directions.pop_back();
  }
  if (!batch.empty() || !seen.pending().empty()) return true;
  end_poll(seen, state);
  return false;
}

}  // namespace sextant::sqpdfo
