#include "python/binding/bound_driver.h"

#include <algorithm>
#include <array>
#include <cfloat>
#include <charconv>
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

std::vector<bool> simulated_among(const std::vector<Constraint>& constraints) {
  std::vector<bool> flags(constraints.size());
  for (std::size_t j = 0; j < flags.size(); ++j) flags[j] = !constraints[j].linear;
  return flags;
}

std::string exact(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value).ptr};
}

/// Over the outputs f, c0, c1 and so on.
ConstraintStatement statement_of(const Constraint& constraint, std::size_t index) {
  std::string formula = constraint.linear ? "0" : "c" + std::to_string(index);
  for (std::size_t i = 0; constraint.linear && i < constraint.linear->coefficients.size(); ++i) {
    if (const double each = constraint.linear->coefficients[i]; each != 0.0)
      formula += " + " + exact(each) + " * x" + std::to_string(i);
  }
  // A formula needs a name and a limit, which a constraint from Python may lack.
  if (formula == "0") formula = "0 * f";
  const double upper =
      std::isinf(constraint.lower) ? std::min(constraint.upper, DBL_MAX) : constraint.upper;
  if (std::isfinite(constraint.lower)) formula = exact(constraint.lower) + " <= " + formula;
  if (std::isfinite(upper)) formula += " <= " + exact(upper);
  return {constraint.name, formula, constraint.tolerance, constraint.probability};
}

std::optional<Formulation> formulation_of(const Problem& problem, bool is_fit,
                                          std::optional<double> deviations,
                                          const Settings& settings) {
  if (!is_fit && !deviations) return std::nullopt;
  // As in least_squares(), the formulation wants names that a formula could use.
  validate(problem, settings);
  ProblemStatement statement{.variables = problem.variables};
  for (std::size_t i = 0; i < problem.variables.size(); ++i)
    statement.variables[i].name = "x" + std::to_string(i);
  if (is_fit) statement.fits = {{.name = kResiduals}};
  if (deviations) {
    const std::string of = is_fit ? std::string(kChiSquare) : "f";
    statement.objective =
        "expected(" + of + ") + " + exact(*deviations) + " * deviation(" + of + ")";
  }
  if (problem.has_second_objective) statement.second_objective = "g";
  for (std::size_t j = 0; j < problem.constraints.size(); ++j)
    statement.constraints.push_back(statement_of(problem.constraints[j], j));
  return Formulation(statement, settings);
}

}  // namespace

BoundDriver::BoundDriver(std::vector<Variable> variables, std::vector<Constraint> constraints,
                         bool is_fit, bool has_second_objective, Settings settings,
                         const DriverOptions& options, std::optional<double> deviations,
                         std::optional<ScatterOptions> study)
    : settings_(std::move(settings)),
      is_simulated_(simulated_among(constraints)),
      formulation_(formulation_of({variables, constraints, true, nullptr, has_second_objective},
                                  is_fit, deviations, settings_)),
      problem_(formulation_ ? formulation_->problem()
                            : Problem{.variables = std::move(variables),
                                      .constraints = std::move(constraints),
                                      .has_second_objective = has_second_objective}),
      driver_(problem_, settings_, options),
      study_(study) {}

bool BoundDriver::is_quick(std::int64_t count) const {
  return problem_.variables.size() <= kMostQuickVariables && value_count_ <= kMostQuickValues &&
         count <= kMostQuickDesigns && driver_.state().last_id <= kMostQuickEvaluations &&
         last_seconds_ <= kMostQuickSeconds;
}

std::vector<std::pair<EvaluationId, Point>> BoundDriver::ask(std::int64_t count) {
  std::vector<std::pair<EvaluationId, Point>> designs;
  for (auto& [id, point] : study_ ? ask_for_study(count) : ask_for_search(count))
    designs.emplace_back(id, without_properties(problem_.variables, point));
  return designs;
}

std::vector<Candidate> BoundDriver::ask_for_study(std::int64_t count) {
  const EvaluationLog& log = driver_.evaluations();
  const Point design = starting_point(problem_);
  const bool is_new = std::ranges::count(log.history(), design, &Evaluation::point) == 0;
  if (copies_.empty() && log.totals().pending == 0) {
    std::ranges::move(
        run_interruptibly([problem = problem_, settings = settings_, history = log.snapshot(),
                           design, options = study_.value(), wanted = count - (is_new ? 1 : 0)] {
          return ScatterStudy(problem, settings, *history, design, options).next_copies(wanted);
        }),
        std::back_inserter(copies_));
  }
  std::vector<Candidate> candidates;
  if (is_new) candidates.push_back({driver_.request(design), design});
  const Purpose purpose = study_.value().monte_carlo > 0 ? Purpose::kMonteCarlo : Purpose::kScatter;
  for (; std::ssize(candidates) < count && !copies_.empty(); copies_.pop_front())
    candidates.push_back({driver_.request(copies_.front(), purpose), copies_.front()});
  return candidates;
}

std::vector<Candidate> BoundDriver::ask_for_search(std::int64_t count) {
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

  return driver_.accept(std::move(computed));
}

std::optional<Responses> BoundDriver::responses_of(const Point& point,
                                                   const std::vector<double>& values) const {
  if (formulation_) {
    Outputs outputs = {{"f", values.at(0)}};
    for (std::size_t j = 0; j < problem_.constraints.size(); ++j) {
      if (is_simulated_[j]) outputs.emplace("c" + std::to_string(j), values.at(outputs.size()));
    }
    auto computed = formulation_->responses(point, outputs, {{kResiduals, values}});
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
  return standing_of(problem_, settings_, evaluation);
}

std::vector<EvaluationId> BoundDriver::best_by_option(std::size_t choice) const {
  const EvaluationLog& log = driver_.evaluations();
  std::vector<EvaluationId> ids;
  for (const OptionResult& each : results_by_option(problem_, settings_, log.history(), choice))
    ids.push_back(each.best ? log.id_at(*each.best) : 0);
  return ids;
}

ScatterFigures BoundDriver::scatter() const {
  const EvaluationLog& log = driver_.evaluations();
  const std::optional<EvaluationId> best = log.best();
  return run_interruptibly(
      [problem = problem_, settings = settings_, history = log.snapshot(),
       design = best && !study_ ? log.at(*best).point : starting_point(problem_),
       options = study_.value_or(ScatterOptions())] {
        const auto outputs_at = [&](std::size_t k) {
          return SimulationResult{{{"fun", (*history)[k].responses.objective}}};
        };
        return ScatterStudy(problem, settings, *history, design, options, outputs_at).figures();
      });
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
