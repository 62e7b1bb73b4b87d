#include "sextant/minimize.h"

#include <utility>

#include "sextant/driver.h"

namespace sextant {
namespace {

void validate_minimize_options(const Problem& problem, const MinimizeOptions& options) {
  const auto refuse = [](const std::string& name, const std::string& message) {
    throw InvalidProblem(InvalidProblem::Part::kSetting, name, name + message);
  };
  if (options.batch < 1)
    refuse("batch", " is " + std::to_string(options.batch) + "; give 1 or more");
  for (const Evaluation& each : options.earlier) {
    const bool is_whole = each.outcome == Outcome::kFailed ||
                          (each.outcome == Outcome::kSucceeded &&
                           each.responses.constraints.size() == problem.constraints.size());
    if (each.point.size() != problem.variables.size() || !is_whole) {
      refuse("earlier",
             " has an evaluation that does not fit the problem; give only finished evaluations, "
             "with a value for each variable and each constraint");
    }
  }
}

}  // namespace

Summary minimize(const Problem& problem, const Simulation& simulate, const Settings& settings,
                 MinimizeOptions options) {
  Driver driver(problem, settings,
                {.max_evaluations = options.max_evaluations, .max_rounds = options.max_rounds});
  validate_minimize_options(problem, options);
  for (Evaluation& each : options.earlier) {
    std::optional<Responses> responses;
    if (each.outcome == Outcome::kSucceeded) responses = std::move(each.responses);
    driver.import(std::move(each.point), std::move(responses));
  }
  while (!driver.stop()) {
    for (const auto& [id, point] : driver.ask(options.batch)) driver.tell(id, simulate(point));
  }

  const EvaluationLog& log = driver.evaluations();
  Summary summary{.stop = *driver.stop(),
                  .evaluations = *log.snapshot(),
                  .rounds = static_cast<int>(log.totals().rounds),
                  .optima = driver.optima(),
                  .front = driver.front(),
                  .nearly_feasible = nearly_feasible_of(problem, settings, log)};
  if (const std::optional<EvaluationId> best = log.best()) {
    summary.best = log.index_of(*best);
    summary.feasible = log.improvements().at(*best).feasible();
  }
  return summary;
}

}  // namespace sextant
