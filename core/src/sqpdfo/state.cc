#include "core/src/sqpdfo/state.h"

#include <algorithm>

namespace sextant::sqpdfo {
namespace {

/// Half a meaningful change.
constexpr double kFirstRadius = 0.5;
/// About a fifth of the radius, for fair slopes. With many digits, or round outputs at round
/// points would look as if they had been printed short.
constexpr double kStencilShare = 0.2009975124224178;

}  // namespace

State State::initial(const ReducedProblem& problem, Index first) {
  const double radius = problem.settings.initial_radius.value_or(kFirstRadius);
  return {.first = first,
          .radius = radius,
          .shape = Vector::Ones(problem.dimension()),
          .resolution = kStencilShare * radius,
          .weights = Vector::Zero(problem.constraint_count()),
          .penalties = Vector::Zero(problem.constraint_count()),
          .noise_check = {.confirmed = Vector::Zero(1 + problem.constraint_count())},
          .known = first};
}

State State::restarted(const ReducedProblem& problem, Index new_first) const {
  State state = initial(problem, new_first);
  state.restarts = restarts + 1;
  state.has_returned = has_returned;
  state.noise_check.confirmed = noise_check.confirmed;
  return state;
}

bool State::fits(const ReducedProblem& problem, History history) const {
  const auto is_stored = [&](Index i) { return i >= first && i < std::ssize(history); };
  const NoiseCheck& check = noise_check;
  const bool check_fits =
      check.confirmed.size() == 1 + problem.constraint_count() &&
      (check.index == -1 || (is_stored(check.index) && is_stored(check.origin) &&
                             check.claimed_noise.size() == check.confirmed.size() &&
                             check.predicted_changes.size() == check.confirmed.size()));
  return check_fits && vicinity.fits(problem.dimension(), history) && first >= 0 &&
         first <= known && known <= std::ssize(history) && (centre == -1 || is_stored(centre)) &&
         radius > 0.0 && resolution > 0.0 && shape.size() == problem.dimension() &&
         (shape.array() > 0.0).all() && weights.size() == problem.constraint_count() &&
         penalties.size() == weights.size() && std::ranges::all_of(awaited, is_stored) &&
         std::ranges::all_of(trials, [&](const Trial& trial) {
           return is_stored(trial.index) && is_stored(trial.origin);
         });
}

double State::merit(const ReducedProblem& problem, const Vector& outputs) const {
  return outputs[0] + penalties.dot(problem.violations_of(outputs));
}

}  // namespace sextant::sqpdfo
