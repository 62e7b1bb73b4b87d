#include "sextant/validate.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/allowed_values.h"
#include "core/src/problem/guessed_units.h"
#include "core/src/problem/search_space.h"
#include "core/src/problem/text.h"
#include "core/src/registry/options.h"
#include "core/src/registry/validate_scatter.h"
#include "core/src/searches/searches.h"
#include "sextant/registry.h"

namespace sextant {
namespace {

using Part = InvalidProblem::Part;

/// Doubles hold every whole number up to 9e15, which leaves a search room to move.
constexpr double kLargestInteger = 1e15;

bool is_positive(double value) {
  return std::isfinite(value) && value > 0.0;
}

bool is_interval(double lower, double upper) {
  return lower <= upper && lower < kInfinity && upper > -kInfinity;
}

[[noreturn]] void refuse_variable(const Variable& variable, const std::string& what) {
  throw InvalidProblem(Part::kVariable, variable.name, "variable " + variable.name + ": " + what);
}

void validate_allowed_values(const Variable& variable) {
  for (const double value : variable.values) {
    if (!std::isfinite(value))
      refuse_variable(variable, "values has " + number_text(value) + "; give finite numbers");
    if (variable.integer && value != std::round(value)) {
      refuse_variable(variable, "values has " + number_text(value) +
                                    ", but the variable is an integer; remove one or the other");
    }
  }
  const Variable allowed = with_allowed_bounds(variable);
  if (allowed.lower > allowed.upper) {
    refuse_variable(
        variable, std::string(variable.values.empty() ? "no whole number" : "none of its values") +
                      " lies between min " + number_text(variable.lower) + " and max " +
                      number_text(variable.upper) + "; widen the bounds");
  }
  if (variable.integer && variable.is_chosen() && std::abs(allowed.start) > kLargestInteger) {
    refuse_variable(variable,
                    "start is " + number_text(allowed.start) +
                        ", where whole numbers can no longer be told apart; remove integer");
  }
}

void validate_variable(const Variable& variable, Search search) {
  const auto refuse = [&variable](const std::string& what) { refuse_variable(variable, what); };
  if (!std::isfinite(variable.start)) {
    refuse("start is " + number_text(variable.start) + "; give a finite number");
  }
  if (!is_interval(variable.lower, variable.upper)) {
    refuse("no number lies between min " + number_text(variable.lower) + " and max " +
           number_text(variable.upper) + "; min must not be above max");
  }
  if (variable.scale && !is_positive(*variable.scale)) {
    refuse("scale is " + number_text(*variable.scale) + "; give a positive value");
  }
  validate_allowed_values(variable);
  const Variable allowed = with_allowed_bounds(variable);
  if (search == Search::kGlobal && !has_both_bounds(allowed)) {
    refuse(std::string("a global search looks everywhere between the bounds; give a min and a max "
                       "that a design could have") +
           (std::isfinite(allowed.upper - allowed.lower)
                ? ", or a scale if these huge ones are meant"
                : ""));
  }
  const double start = std::clamp(allowed.start, allowed.lower, allowed.upper);
  const double least = std::isfinite(allowed.lower) ? allowed.lower : start;
  if (variable.logarithmic && least <= 0.0) {
    refuse("a logarithmic variable must stay above 0; give a positive start and min");
  }
}

/// Empty if nothing is. `choice` is the last one before a property.
std::string what_is_wrong(const Variable& each, const Variable* choice) {
  if (each.is_constant && !std::isfinite(each.start))
    return "it is " + number_text(each.start) + "; give a finite number";
  if ((each.is_constant && (each.lower != each.start || each.upper != each.start)) ||
      (each.is_property() &&
       (choice == nullptr || choice->options.size() != each.option_values.size())))
    return "its parts do not fit together; make it with add_choice() or add_constant()";
  for (const std::string& option : each.options) {
    if (option.empty()) return "an option has an empty name; give it one";
    if (std::ranges::count(each.options, option) > 1)
      return "it has the option " + option + " twice; give each its own name";
  }
  for (const double value : each.option_values) {
    if (!std::isfinite(value))
      return each.name + " has " + number_text(value) + "; give finite numbers";
  }
  return "";
}

void validate_choices(const std::vector<Variable>& variables) {
  const Variable* choice = nullptr;
  for (const Variable& each : variables) {
    if (!each.is_property()) choice = each.is_choice() ? &each : nullptr;
    const std::string mistake = what_is_wrong(each, choice);
    if (mistake.empty()) continue;
    const std::string& name = (choice != nullptr ? *choice : each).name;
    throw InvalidProblem(
        Part::kVariable, name,
        ((each.is_constant ? "constant " : "choice ") + name + ": ").append(mistake));
  }
}

void validate_constraint(const Constraint& constraint, const std::vector<Variable>& variables) {
  const auto refuse = [&constraint](const std::string& what) {
    throw InvalidProblem(Part::kConstraint, constraint.name,
                         "constraint " + constraint.name + ": " + what);
  };
  if (!is_interval(constraint.lower, constraint.upper)) {
    refuse("no number lies between " + number_text(constraint.lower) + " and " +
           number_text(constraint.upper) + "; swap the limits");
  }
  if (constraint.tolerance && !is_positive(*constraint.tolerance)) {
    refuse("tolerance is " + number_text(*constraint.tolerance) + "; give a positive value");
  }
  if (!constraint.linear) return;
  const auto& coefficients = constraint.linear->coefficients;
  if (coefficients.size() != variables.size() || !std::isfinite(constraint.linear->constant) ||
      !std::ranges::all_of(coefficients, [](double value) { return std::isfinite(value); })) {
    refuse("its linear form needs one finite coefficient for each variable");
  }
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (coefficients[i] != 0.0 && (variables[i].is_choice() || variables[i].is_property()))
      refuse("its linear form has " + variables[i].name +
             ", which follows no order; leave the form out, and give the value with each result");
  }
}

void validate_settings(const Settings& settings) {
  const auto refuse = [](const std::string& name, double value, const std::string& cure) {
    throw InvalidProblem(Part::kSetting, name, name + " is " + number_text(value) + "; " + cure);
  };
  const std::vector<std::string> methods = method_names();
  if (std::ranges::find(methods, settings.method) == methods.end()) {
    throw InvalidProblem(
        Part::kSetting, "method",
        "there is no method \"" + settings.method + "\"; choose from: " + list_text(methods));
  }
  if (!is_positive(settings.tolerance)) {
    refuse("tolerance", settings.tolerance, "give a positive value");
  }
  if (!is_positive(settings.feasibility)) {
    refuse("feasibility", settings.feasibility, "give a positive value");
  }
  if (settings.initial_radius && !is_positive(*settings.initial_radius)) {
    refuse("initial_radius", *settings.initial_radius, "give a positive value");
  }
  if (settings.noise && *settings.noise != 0.0 && !is_positive(*settings.noise)) {
    refuse("noise", *settings.noise, "give 0 or a positive value");
  }
}

void validate_worthwhile(const Problem& problem, const Settings& settings) {
  if (!settings.worthwhile) return;
  const auto refuse = [](const std::string& message) {
    throw InvalidProblem(Part::kSetting, "worthwhile", message);
  };
  const auto [amount, is_share] = *settings.worthwhile;
  if (!is_positive(amount)) {
    refuse("worthwhile is " + number_text(amount) +
           "; give a positive value, or remove it to search until the tolerance is met");
  }
  if (is_share && amount >= 1.0)
    refuse("worthwhile is a share of " + number_text(amount) + "; give one below 1, as in 0.005");
  if (!problem.has_objective || problem.has_second_objective) {
    refuse(std::string("worthwhile is a gain in one objective, and there ") +
           (problem.has_objective ? "are two" : "is none") + "; remove it");
  }
  if (settings.method != searches::kLocalMethod) {
    refuse("the method \"" + settings.method +
           "\" cannot tell what is left to gain; remove worthwhile, or use \"" +
           std::string(searches::kLocalMethod) + "\"");
  }
}

}  // namespace

void validate(const Problem& problem, const Settings& settings) {
  validate_settings(settings);
  validate_worthwhile(problem, settings);
  validate_options(problem, settings);
  validate_choices(problem.variables);
  validate_scatter(problem, settings);
  if (std::ranges::none_of(problem.variables, &Variable::is_chosen)) {
    throw InvalidProblem(Part::kVariable, "", "there are no variables; give at least one");
  }
  for (const Variable& variable : problem.variables) validate_variable(variable, settings.search);
  for (const Constraint& constraint : problem.constraints) {
    validate_constraint(constraint, problem.variables);
  }
  if (problem.has_second_objective && !problem.has_objective) {
    throw InvalidProblem(
        Part::kObjective, "",
        "there is a second objective but no first one; give both, or make it the first");
  }
  if (const std::string need = searches::needed_for(problem, settings);
      !need.empty() && settings.method != searches::kLocalMethod) {
    throw InvalidProblem(Part::kSetting, "method",
                         "the method \"" + settings.method + "\" cannot handle " + need +
                             "; use \"" + std::string(searches::kLocalMethod) + "\"");
  }
  [[maybe_unused]] const SearchSpace refuses_contradictions(problem);
}

}  // namespace sextant
