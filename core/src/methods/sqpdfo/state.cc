#include "core/src/methods/sqpdfo/state.h"

#include <algorithm>

#include "core/src/model/initial_stencil.h"

namespace sextant::sqpdfo {
namespace {

/// Half a meaningful change.
constexpr double kFirstRadius = 0.5;

}  // namespace

State State::initial(const ReducedProblem& problem, Index first) {
  const double radius = problem.settings.initial_radius.value_or(kFirstRadius);
  return {.first = first,
          .units = Vector::Ones(problem.dimension()),
          .radius = radius,
          .shape = Vector::Ones(problem.dimension()),
          .sampling_distance = kStencilLength * radius / kFirstRadius,
          .weights = Vector::Zero(problem.constraint_count()),
          .penalties = Vector::Zero(problem.constraint_count()),
          .noise_check = {.confirmed = Vector::Zero(1 + problem.constraint_count())},
          .processed_count = first};
}

State State::restarted(const ReducedProblem& problem, Index new_first) const {
  State state = initial(problem, new_first);
  state.restarts = restarts + 1;
  state.has_returned = has_returned;
  state.least_violation = least_violation;
  state.is_violation_confirmed = is_violation_confirmed;
  state.units = units;
  state.are_units_final = true;
  state.outliers = outliers;
  state.has_jumps = has_jumps;
  state.poll.failed_sweeps = poll.failed_sweeps;
  state.noise_check.confirmed = noise_check.confirmed;
  return state;
}

bool State::fits(const ReducedProblem& problem, History history) const {
  const Index dimension = problem.dimension();
  const auto is_stored = [&](Index i) { return i >= first && i < std::ssize(history); };
  const auto is_stored_or_none = [&](Index i) { return i == -1 || is_stored(i); };
  const auto is_direction = [&](Index i) {
    return i >= 0 && i < std::max<Index>(2 * dimension, 1);
  };
  const auto are_lengths = [&](const Vector& lengths) {
    return lengths.size() == dimension && (lengths.array() > 0.0).all();
  };
  const NoiseCheck& check = noise_check;
  const bool check_fits =
      check.confirmed.size() == 1 + problem.constraint_count() &&
      (check.index == -1 || (is_stored(check.index) && is_stored(check.origin) &&
                             check.estimated_noise.size() == check.confirmed.size() &&
                             check.known_errors.size() == check.confirmed.size() &&
                             check.predicted_changes.size() == check.confirmed.size()));
  const bool poll_fits = poll.size > 0.0 && is_stored_or_none(poll.origin) &&
                         is_direction(poll.latest_direction) &&
                         std::ranges::all_of(poll.directions, is_direction);
  const bool probes_fit =
      is_stored_or_none(probes.origin) &&
      std::ssize(probes.of_variables) == (probes.origin < 0 ? 0 : dimension) &&
      std::ranges::all_of(probes.of_variables, is_stored_or_none, &Probe::index);
  const bool indices_fit = first >= 0 && first <= processed_count &&
                           processed_count <= std::ssize(history) && is_stored_or_none(centre) &&
                           std::ranges::all_of(was_pending, is_stored) &&
                           std::ranges::is_sorted(outliers) &&
                           std::ranges::all_of(pending_steps, is_stored, &PendingStep::index) &&
                           std::ranges::all_of(pending_steps, is_stored, &PendingStep::origin);
  return check_fits && poll_fits && probes_fit && indices_fit &&
         neighbours.fits(dimension, history) && radius > 0.0 && sampling_distance > 0.0 &&
         are_lengths(shape) && are_lengths(units) && weights.size() == problem.constraint_count() &&
         penalties.size() == weights.size();
}

void State::reset_progress(double new_radius) {
  radius = sampling_distance = new_radius;
  poor_steps = blocked_steps = geometry_rounds = rounds_below_noise = 0;
  probes = {};
}

double State::merit(const ReducedProblem& problem, const Vector& outputs) const {
  return outputs[0] + penalties.dot(problem.violations_of(outputs));
}

}  // namespace sextant::sqpdfo
