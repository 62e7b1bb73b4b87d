#include "python/binding/bound_driver.h"

#include <algorithm>
#include <chrono>

#include "python/binding/background.h"
#include "python/binding/designs.h"

namespace sextant::python {
namespace {

constexpr const char* kResiduals = "the residuals";

/// Another thread would take longer to wake than all the rest of the binding does. So a round
/// within these limits is computed in the caller's thread. It delays Ctrl-C by less than a second,
/// even if it tests a verdict, and so takes several times as long as the last round did.
constexpr std::size_t kMostQuickVariables = 30;
constexpr std::size_t kMostQuickValues = 200;
constexpr std::int64_t kMostQuickDesigns = 32;
constexpr EvaluationId kMostQuickEvaluations = 5000;
constexpr double kMostQuickSeconds = 0.05;

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

std::optional<Formulation> fit_over(std::vector<Variable> variables, const Settings& settings) {
  // As in least_squares(), the formulation wants names that a formula could use.
  validate({.variables = variables}, settings);
  for (std::size_t i = 0; i < variables.size(); ++i) variables[i].name = "x" + std::to_string(i);
  return Formulation({.variables = std::move(variables), .fits = {{.name = kResiduals}}}, settings);
}

}  // namespace

BoundDriver::BoundDriver(std::vector<Variable> variables, std::vector<Constraint> constraints,
                         bool is_fit, bool has_second_objective, Settings settings,
                         const DriverOptions& options)
    : settings_(std::move(settings)),
      fit_(is_fit ? fit_over(variables, settings_) : std::nullopt),
      problem_(fit_ ? fit_->problem()
                    : Problem{.variables = std::move(variables),
                              .constraints = std::move(constraints),
                              .has_second_objective = has_second_objective}),
      driver_(problem_, settings_, options) {}

bool BoundDriver::is_quick(std::int64_t count) const {
  return problem_.variables.size() <= kMostQuickVariables && value_count_ <= kMostQuickValues &&
         count <= kMostQuickDesigns && driver_.state().last_id <= kMostQuickEvaluations &&
         last_seconds_ <= kMostQuickSeconds;
}

std::vector<std::pair<EvaluationId, Point>> BoundDriver::ask(std::int64_t count) {
  std::optional<Driver::Query> prepared = driver_.prepare(count);
  if (!prepared) return {};
  auto compute = [query = std::move(*prepared)]() mutable {
    const Clock::time_point start = Clock::now();
    query.compute();
    return std::pair(std::move(query), seconds_since(start));
  };
  auto [computed, seconds] =
      is_quick(count) ? run_briefly(std::move(compute)) : run_interruptibly(std::move(compute));
  last_seconds_ = seconds;
  method_seconds_ += seconds;

  std::vector<std::pair<EvaluationId, Point>> designs;
  for (auto& [id, point] : driver_.accept(std::move(computed)))
    designs.emplace_back(id, without_properties(problem_.variables, point));
  return designs;
}

std::optional<Responses> BoundDriver::responses_of(const Point& point,
                                                   const std::vector<double>& values) const {
  if (fit_) {
    auto computed = fit_->responses(point, {}, {{kResiduals, values}});
    if (auto* responses = std::get_if<Responses>(&computed)) return std::move(*responses);
    return std::nullopt;
  }
  Responses responses{.objective = values.at(0)};
  std::size_t next = 1;
  if (problem_.has_second_objective) responses.second_objective = values.at(next++);
  for (const Constraint& each : problem_.constraints)
    responses.constraints.push_back(each.linear ? 0.0 : values.at(next++));
  return responses;
}

bool BoundDriver::tell(EvaluationId id, const Values& values) {
  const EvaluationLog& log = driver_.evaluations();
  std::vector<double> all;
  for (const std::vector<double>& each : values) all.insert(all.end(), each.begin(), each.end());
  value_count_ = std::max(value_count_, all.size());
  driver_.tell(id, all.empty() ? std::nullopt : responses_of(log.at(id).point, all));
  return log.at(id).outcome == Outcome::kSucceeded;
}

Standing BoundDriver::standing(EvaluationId id) const {
  const Evaluation& evaluation = driver_.evaluations().at(id);
  return standing_of(problem_, settings_, evaluation.point, evaluation.responses);
}

std::vector<EvaluationId> BoundDriver::best_by_option(std::size_t choice) const {
  const EvaluationLog& log = driver_.evaluations();
  std::vector<EvaluationId> ids;
  for (const OptionResult& each : results_by_option(problem_, settings_, log.history(), choice))
    ids.push_back(each.best ? log.id_at(*each.best) : 0);
  return ids;
}

InsightWithFit BoundDriver::explain() {
  const Clock::time_point start = Clock::now();
  InsightWithFit insight = run_interruptibly(
      [problem = problem_, settings = settings_, history = driver_.evaluations().snapshot()] {
        return explain_with_fit(problem, settings, *history);
      });
  method_seconds_ += seconds_since(start);
  return insight;
}

}  // namespace sextant::python
