#include "sextant/choices.h"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "core/src/problem/allowed_values.h"

namespace sextant {
namespace {

/// In tolerances, which by default makes it 1% of a limit.
constexpr double kNearlyFeasible = 100.0;
/// Beyond an active limit, any design gains a little.
constexpr double kLeastGainOfMiss = 0.01;

void require_properties_of(const Option& model, const Option& option, const std::string& choice) {
  for (const std::string& property : std::views::keys(model.properties)) {
    if (option.properties.contains(property)) continue;
    throw InvalidProblem(InvalidProblem::Part::kVariable, choice,
                         "choice " + choice + ": option " + option.name + " lacks the property " +
                             property + ", which " + model.name +
                             " has; give all options the same properties");
  }
}

}  // namespace

void add_choice(std::vector<Variable>& variables, const std::string& name,
                const std::vector<Option>& options) {
  if (options.empty()) {
    throw InvalidProblem(InvalidProblem::Part::kVariable, name,
                         "choice " + name + " has no options; give at least one");
  }
  Variable choice{.name = name};
  for (const Option& each : options) {
    require_properties_of(options.front(), each, name);
    require_properties_of(each, options.front(), name);
    choice.options.push_back(each.name);
  }
  variables.push_back(with_allowed_bounds(std::move(choice)));
  for (const auto& [property, first] : options.front().properties) {
    Variable own{.name = name + "." + property, .start = first};
    for (const Option& each : options) own.option_values.push_back(each.properties.at(property));
    variables.push_back(with_allowed_bounds(std::move(own)));
  }
}

void add_constant(std::vector<Variable>& variables, const std::string& name, double value) {
  variables.push_back(
      {.name = name, .start = value, .lower = value, .upper = value, .is_constant = true});
}

Point with_properties(const std::vector<Variable>& variables, Point design) {
  std::size_t choice = 0;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (variables[i].is_choice()) choice = i;
    if (variables[i].is_property() && variables[choice].allows(design[choice]))
      design[i] = variables[i].option_values[static_cast<std::size_t>(design[choice])];
  }
  return design;
}

bool has_present_constants(const std::vector<Variable>& variables, const Point& design) {
  std::size_t option = 0;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const Variable& each = variables[i];
    if (each.is_choice()) {
      if (!each.allows(design[i])) return false;
      option = static_cast<std::size_t>(design[i]);
    } else if (!each.is_chosen() &&
               design[i] != (each.is_constant ? each.start : each.option_values[option])) {
      return false;
    }
  }
  return true;
}

double present_value(const std::vector<Variable>& variables, const Point& design,
                     std::size_t place) {
  if (variables[place].is_constant) return variables[place].start;
  std::size_t choice = place;
  while (variables[choice].is_property()) --choice;
  return choice < place && variables[choice].allows(design[choice])
             ? variables[place].option_values[static_cast<std::size_t>(design[choice])]
             : design[place];
}

std::vector<OptionResult> results_by_option(const Problem& problem, const Settings& settings,
                                            History history, std::size_t choice) {
  std::vector<OptionResult> results(problem.variables.at(choice).options.size());
  std::vector<Standing> standings(results.size());
  const auto objective_of = [&](std::size_t i) {
    return standing_of(problem, settings, history[i]).objective;
  };
  for (std::size_t i = 0; i < history.size(); ++i) {
    const Evaluation& each = history[i];
    if (each.outcome == Outcome::kPending || is_copy(each.provenance.purpose) ||
        !has_present_constants(problem.variables, each.point))
      continue;
    const auto option = static_cast<std::size_t>(each.point[choice]);
    OptionResult& result = results.at(option);
    ++result.simulations;
    if (each.outcome == Outcome::kFailed || has_failure_value(problem, each.responses)) continue;
    const Standing standing = standing_of(problem, settings, each);
    if (standing.excess <= kNearlyFeasible &&
        (!result.nearly_feasible || standing.objective < objective_of(*result.nearly_feasible)))
      result.nearly_feasible = i;
    if (result.best && !standing.better_than(standings[option])) continue;
    result.best = i;
    standings[option] = standing;
  }
  for (std::size_t k = 0; k < results.size(); ++k) {
    std::optional<std::size_t>& near = results[k].nearly_feasible;
    const double to_beat =
        standings[k].objective - kLeastGainOfMiss * std::abs(standings[k].objective);
    if (near && standings[k].feasible() && objective_of(*near) >= to_beat) near.reset();
  }
  return results;
}

std::optional<std::size_t> better_off_allowed_values(const Problem& problem,
                                                     const Settings& settings, History history) {
  if (!problem.has_objective || problem.has_second_objective || problem.is_judged_under_scatter())
    return std::nullopt;
  const std::optional<std::size_t> allowed = best_of(problem, settings, history);
  const std::optional<std::size_t> any = best_of(relaxed(problem), settings, history);
  const auto is_feasible = [&](std::size_t i) {
    return standing_of(problem, settings, history[i].point, history[i].responses).feasible();
  };
  return allowed && is_feasible(*allowed) &&
                 history[*any].responses.objective < history[*allowed].responses.objective
             ? any
             : std::nullopt;
}

}  // namespace sextant
