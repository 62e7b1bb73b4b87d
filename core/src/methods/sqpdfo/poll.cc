#include "core/src/methods/sqpdfo/poll.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/restarts.h"
#include "core/src/methods/sqpdfo/search_step.h"

namespace sextant::sqpdfo {
namespace {

/// The factor from one poll size to the next. Each further size costs 2n simulations, and finer
/// grades seldom find more.
constexpr double kSizeFactor = 0.3;
/// Below this size the models do better than polls, even on nonsmooth outputs.
constexpr double kSmallestSize = 0.02;
/// A poll is due once the trust region's radius falls below this share of the poll size.
constexpr double kRadiusShare = 0.1;
/// A step that is predicted to remove this share of the merit function is worth taking, however
/// short it is.
constexpr double kLargeReduction = 0.03;
/// A poll succeeds if it lowers the merit function by this share of the median change of the
/// objective at its designs.
constexpr double kSufficientReduction = 0.1;
/// How many sweeps in a row may fail: the first along the axes, and the others in random
/// directions. There are more where polls have crossed jumps, since further jumps are likely, and
/// most where a violated flag gives no direction.
constexpr int kMostFailedSweeps = 2;
constexpr int kMostFailedSweepsAmongJumps = 5;
constexpr int kMostFailedSweepsWithoutSlope = 8;
/// A variable's range is a better measure than its start, unless it is so many units wide.
constexpr double kShareOfRange = 0.4;
constexpr double kWidestRange = 100.0;
/// The number of designs in the search step of each poll, for each variable. Its coarse model needs
/// a few to learn from.
constexpr Index kSearchPoints = 3;
/// A direction that has just succeeded is tried again, this many times as far.
constexpr double kExpansion = 1.5;

/// Directions 2 k and 2 k + 1 are the two senses of axis k. Real simulators' steps mostly follow
/// the axes.
Vector move_along(const Vector& lengths, Index direction) {
  const Index axis = direction / 2;
  return (direction % 2 == 0 ? 1.0 : -1.0) * lengths[axis] * Vector::Unit(lengths.size(), axis);
}

bool is_poll_successful(const Observations& observations, const State& state) {
  const Poll& poll = state.poll;
  if (state.centre == poll.origin) return false;
  if (violated_flags(observations, state.centre) < violated_flags(observations, poll.origin))
    return true;
  const Indices& all = observations.succeeded();
  const Indices own(std::ranges::lower_bound(all, poll.first), all.end());
  Vector changes = Vector::Zero(std::max<Index>(1, std::ssize(own)));
  for (Index i = 0; i < std::ssize(own); ++i)
    changes[i] = std::abs(observations.outputs(own[i])[0] - observations.outputs(poll.origin)[0]);
  const double reduction = state.merit(observations.problem(), observations.outputs(poll.origin)) -
                           state.merit(observations.problem(), observations.outputs(state.centre));
  return reduction > kSufficientReduction * quantile(changes, 0.5) + 3.0 * state.merit_noise;
}

void end_poll(const Observations& observations, State& state) {
  Poll& poll = state.poll;
  if (is_poll_successful(observations, state)) {
    poll.has_sweep_succeeded = true;
    if (!poll.lacks_slope || violated_flags(observations, state.centre) == 0)
      poll.failed_sweeps = 0;
    ++poll.successes;
    state.reset_progress(std::max(state.radius, kSizeFactor * poll.size));
  } else {
    poll.size *= kSizeFactor;
  }
  poll.origin = -1;
  // A short move is unlikely to change a flag, so such a sweep has two sizes.
  if (poll.size >= (poll.lacks_slope ? kSizeFactor * 0.9 : kSmallestSize)) return;
  if (!poll.has_sweep_succeeded) ++poll.failed_sweeps;
  poll.has_sweep_succeeded = false;
  poll.size = Poll::kLargestSize;
}

/// The length of a poll of size 1 along each axis, in search coordinates.
Vector poll_units(const SearchSpace& space, const State& state) {
  Vector units = state.units;
  for (Index k = 0; k < units.size(); ++k) {
    const VariableAxis& axis = space.axis_of(k);
    const double range = axis.highest() - axis.lowest();
    if (range < kWidestRange * units[k]) units[k] = kShareOfRange * range;
  }
  return units;
}

/// Whether the models' steps have become far shorter than a poll size that has not failed yet, and
/// are predicted to achieve little.
bool is_radius_below_poll_size(const TrialStep& trial, const State& state) {
  const double merit = state.merit(trial.observations.problem(), trial.outputs);
  return state.radius < kRadiusShare * state.poll.size && state.poll.failed_sweeps == 0 &&
         trial.predicted_reduction < kLargeReduction * std::abs(merit);
}

int most_failed_sweeps(const State& state) {
  if (state.poll.lacks_slope) return kMostFailedSweepsWithoutSlope;
  return state.has_jumps && state.poll.successes > 0 ? kMostFailedSweepsAmongJumps
                                                     : kMostFailedSweeps;
}

}  // namespace

bool is_poll_due(const TrialStep& trial, const std::optional<Termination>& termination,
                 const State& state) {
  if (state.poll.failed_sweeps >= most_failed_sweeps(state)) return false;
  if (!trial.constraints_without_slope().empty()) return true;
  const bool is_nonsmooth =
      state.has_jumps ||
      std::ranges::any_of(trial.hidden_constraints, &HiddenConstraint::is_significant);
  if (!termination) return is_nonsmooth && is_radius_below_poll_size(trial, state);
  if (termination->stop.reason != StopReason::kStalled)
    return state.has_jumps && state.poll.failed_sweeps == 0;
  // On smooth outputs, a restart with new models is the cheaper cure for a stall.
  return termination->allows_poll && (is_nonsmooth || !is_restart_due(*termination, state));
}

void begin_poll(const TrialStep& trial, State& state) {
  Poll& poll = state.poll;
  poll.origin = state.centre;
  poll.first = std::ssize(trial.observations.history());
  poll.latest = -1;
  poll.lacks_slope = !trial.constraints_without_slope().empty();
  const Vector lines = poll.size * poll_units(trial.observations.problem().space, state);
  const Vector slopes = trial.model.slopes().col(0).cwiseQuotient(trial.frame.units);
  poll.directions = first_indices(poll.failed_sweeps > 0 ? 0 : 2 * lines.size());
  poll.search_points_left = kSearchPoints * lines.size();
  // The next one is at the end.
  std::ranges::sort(poll.directions, std::greater(), [&](Index each) {
    return std::pair(slopes.dot(move_along(lines, each)), -each);
  });
}

bool continue_poll(const Observations& observations, State& state, Batch& batch) {
  Poll& poll = state.poll;
  if (poll.origin < 0) return false;
  const Vector units = poll_units(observations.problem().space, state);
  const Vector lines = poll.size * units;
  if (poll.search_points_left > 0) {
    add_search_points(observations, state, units, poll.search_points_left, batch);
    poll.search_points_left =
        batch.empty() ? 0 : poll.search_points_left - std::ssize(batch.points());
    if (!batch.empty()) return true;
  }
  if (poll.latest < 0 && is_poll_successful(observations, state)) poll.directions.clear();
  const Vector centre = observations.coordinates(state.centre);
  const auto try_direction = [&](Index direction, double expansion) {
    const std::optional<Index> index = batch.add(centre + expansion * move_along(lines, direction));
    if (!index) return;
    poll.latest = *index;
    poll.latest_direction = direction;
    poll.expansion = expansion;
  };
  if (poll.latest == state.centre) {
    std::erase(poll.directions, poll.latest_direction ^ 1);
    try_direction(poll.latest_direction, kExpansion * poll.expansion);
  }
  while (batch.room() > 0 && !poll.directions.empty()) {
    try_direction(poll.directions.back(), 1.0);
    poll.directions.pop_back();
  }
  if (!batch.empty() || !observations.pending().empty()) return true;
  end_poll(observations, state);
  return false;
}

}  // namespace sextant::sqpdfo
