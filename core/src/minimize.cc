#include "sextant/minimize.h"

#include <algorithm>
#include <cmath>

namespace sextant {
namespace {

void validate_options(const Problem& problem, const MinimizeOptions& options) {
  const auto refuse = [](const std::string& name, const std::string& message) {
    throw InvalidProblem(InvalidProblem::Part::kSetting, name, name + message);
  };
  if (options.batch < 1)
    refuse("batch", " is " + std::to_string(options.batch) + "; give 1 or more");
  if (options.max_evaluations.value_or(0) < 0)
    refuse("max_evaluations", " is negative; give 0 or more");
  for (const Evaluation& each : options.earlier) {
    const bool is_whole = each.outcome == Outcome::kFailed ||
                          (each.outcome == Outcome::kSucceeded &&
                           each.responses.constraints.size() == problem.constraints.size());
    if (each.point.size() != problem.variables.size() || !is_whole) {
      refuse("earlier",
             " has an evaluation that does not fit; give finished ones, with a value "
             "for each variable and each constraint");
    }
  }
}

Evaluation evaluate(const Problem& problem, const Simulation& simulate, Point point) {
  std::optional<Responses> responses = simulate(point);
  if (!responses) return {std::move(point), Outcome::kFailed};
  const std::size_t count = problem.constraints.size();
  if (responses->constraints.size() != count ||
      (!responses->noise.empty() && responses->noise.size() != 1 + count)) {
    throw InvalidProblem(InvalidProblem::Part::kConstraint, "",
                         "the simulation gave " + std::to_string(responses->constraints.size()) +
                             " constraint values; give one for each of the " +
                             std::to_string(count) + " constraints, and no noise or one more");
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (const auto& linear = problem.constraints[i].linear)
      responses->constraints[i] = linear->value_at(point);
  }
  const auto is_finite = [](double value) { return std::isfinite(value); };
  if (!is_finite(responses->objective) || !std::ranges::all_of(responses->constraints, is_finite)) {
    return {std::move(point), Outcome::kFailed};
  }
  return {std::move(point), Outcome::kSucceeded, std::move(*responses)};
}

}  // namespace

Summary minimize(const Problem& problem, const Simulation& simulate, const Settings& settings,
                 MinimizeOptions options) {
  const std::unique_ptr<Method> method = make_method(problem, settings);
  validate_options(problem, options);
  Summary summary{.stop = {StopReason::kBudget, "The budget of simulations is spent."},
                  .evaluations = std::move(options.earlier)};
  int left = options.max_evaluations.value_or(default_max_evaluations(problem));
  int failures = 0;
  std::string checkpoint;
  while (left > 0) {
    Proposal proposal =
        method->propose(summary.evaluations, checkpoint, std::min(left, options.batch));
    if (proposal.points.empty()) {
      summary.stop = proposal.stop.value();
      break;
    }
    checkpoint = std::move(proposal.checkpoint);
    ++summary.rounds;
    for (Point& point : proposal.points) {
      summary.evaluations.push_back(evaluate(problem, simulate, std::move(point)));
      failures = summary.evaluations.back().outcome == Outcome::kFailed ? failures + 1 : 0;
      --left;
    }
    if (failures >= kFailuresInARowLimit) {
      summary.stop = {StopReason::kSimulationFailing,
                      "The last " + std::to_string(failures) + " simulations failed."};
      break;
    }
  }
  summary.best = best_of(problem, settings, summary.evaluations);
  if (summary.best) {
    const Evaluation& best = summary.evaluations[*summary.best];
    summary.feasible = standing_of(problem, settings, best.point, best.responses).feasible();
  }
  return summary;
}

}  // namespace sextant
