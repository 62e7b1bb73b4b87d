#include "core/src/sqpdfo/state.h"

#include <algorithm>

#include "core/src/tune.h"

namespace sextant::sqpdfo {

State State::initial(const ReducedProblem& problem, Index first) {
  const double radius = problem.settings.initial_radius.value_or(TUNE(radius0, 0.5));
  return {.first = first,
          .radius = radius,
          .shape = Vector::Ones(problem.dimension()),
          // Not a round number, so that round outputs at round points do not look printed short.
          .resolution = TUNE(stencil0, 0.2) * radius * std::sqrt(1.01),
          .weights = Vector::Zero(problem.constraint_count()),
          .penalties = Vector::Zero(problem.constraint_count()),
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
      check.index == -1 || (is_stored(check.index) && is_stored(check.origin) &&
                            check.claimed_noise.size() == 1 + problem.constraint_count() &&
                            check.predicted_changes.size() == check.claimed_noise.size());
  return check_fits && first >= 0 && first <= known && known <= std::ssize(history) &&
         (centre == -1 || is_stored(centre)) && radius > 0.0 && resolution > 0.0 &&
         shape.size() == problem.dimension() && (shape.array() > 0.0).all() &&
         weights.size() == problem.constraint_count() && penalties.size() == weights.size() &&
         std::ranges::all_of(awaited, is_stored) &&
         std::ranges::all_of(trials, [&](const Trial& trial) {
           return is_stored(trial.index) && is_stored(trial.origin);
         });
}

double State::merit(const ReducedProblem& problem, const Vector& outputs) const {
  return outputs[0] + penalties.dot(problem.violations_of(outputs));
}

}  // namespace sextant::sqpdfo
