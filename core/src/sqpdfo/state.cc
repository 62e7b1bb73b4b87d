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

bool State::fits(const ReducedProblem& problem, History history) const {
  const auto is_stored = [&](Index i) { return i >= first && i < std::ssize(history); };
  return first >= 0 && first <= known && known <= std::ssize(history) &&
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
