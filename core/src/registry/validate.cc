#include "sextant/validate.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/search_space.h"
#include "core/src/problem/text.h"
#include "core/src/registry/options.h"
#include "sextant/registry.h"

namespace sextant {
namespace {

using Part = InvalidProblem::Part;

bool is_positive(double value) {
  return std::isfinite(value) && value > 0.0;
}

bool is_interval(double lower, double upper) {
  return lower <= upper && lower < kInfinity && upper > -kInfinity;
}

void validate_variable(const Variable& variable) {
  const auto refuse = [&variable](const std::string& what) {
    throw InvalidProblem(Part::kVariable, variable.name, "variable " + variable.name + ": " + what);
  };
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
  const double start = std::clamp(variable.start, variable.lower, variable.upper);
  const double least = std::isfinite(variable.lower) ? variable.lower : start;
  if (variable.logarithmic && least <= 0.0) {
    refuse("a logarithmic variable must stay above 0; give a positive start and min");
  }
}

void validate_constraint(const Constraint& constraint, std::size_t variable_count) {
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
  if (coefficients.size() != variable_count || !std::isfinite(constraint.linear->constant) ||
      !std::ranges::all_of(coefficients, [](double value) { return std::isfinite(value); })) {
    refuse("its linear form needs one finite coefficient for each variable");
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

}  // namespace

void validate(const Problem& problem, const Settings& settings) {
  validate_settings(settings);
  validate_options(problem, settings);
  if (problem.variables.empty()) {
    throw InvalidProblem(Part::kVariable, "", "there are no variables; give at least one");
  }
  for (const Variable& variable : problem.variables) validate_variable(variable);
  for (const Constraint& constraint : problem.constraints) {
    validate_constraint(constraint, problem.variables.size());
  }
  [[maybe_unused]] const SearchSpace refuses_contradictions(problem);
}

}  // namespace sextant
