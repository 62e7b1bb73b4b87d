#include "sextant/formulation.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/text.h"

namespace sextant {
namespace {

template <typename Parsed>
Parsed parse_part(const std::string& text, InvalidProblem::Part part, const std::string& name,
                  const std::string& description) {
  try {
    return Parsed::parse(text);
  } catch (const FormulaError& error) {
    throw InvalidProblem(part, name, description + ", " + error.what());
  }
}

Undefined failed(const std::string& quantity, double value) {
  return {quantity + " is " + number_text(value) +
          (std::isfinite(value) ? ", which stands for a failure" : "")};
}

}  // namespace

Formulation::Formulation(const ProblemStatement& statement, const Settings& settings)
    : problem_{.variables = statement.variables, .has_objective = !statement.objective.empty()},
      maximize_(statement.maximize),
      output_noise_(statement.output_noise),
      relative_noise_(settings.noise) {
  using Part = InvalidProblem::Part;
  // The variables alone: the settings may name constraints, which are not there yet.
  validate(problem_, {});
  std::map<std::string, std::size_t> places;
  for (const Variable& variable : statement.variables) {
    if (!is_valid_name(variable.name) || !places.emplace(variable.name, places.size()).second) {
      throw InvalidProblem(Part::kVariable, variable.name,
                           "no formula can tell what \"" + variable.name +
                               "\" means; give each variable its own name, other than pi, of "
                               "letters, digits and _, beginning with a letter");
    }
  }

  const std::string objective = problem_.has_objective ? statement.objective : "0";
  add_formula("the objective", parse_part<Formula>(objective, Part::kObjective, "", "objective"),
              places);
  for (const ConstraintStatement& stated : statement.constraints) {
    const std::string description = "constraint " + stated.name;
    auto requirement =
        parse_part<Requirement>(stated.requirement, Part::kConstraint, stated.name, description);
    add_formula(description, std::move(requirement.formula), places);
    problem_.constraints.push_back({stated.name, requirement.lower, requirement.upper,
                                    stated.tolerance, linear_in_variables(formulas_.back())});
  }
  validate(problem_, settings);
}

void Formulation::add_formula(std::string description, Formula formula,
                              std::map<std::string, std::size_t>& places) {
  BoundFormula bound{std::move(description), std::move(formula), {}};
  for (const std::string& name : bound.formula.names()) {
    const auto [entry, is_new] = places.try_emplace(name, places.size());
    if (is_new) outputs_.push_back(name);
    bound.places.push_back(entry->second);
  }
  formulas_.push_back(std::move(bound));
}

std::optional<LinearForm> Formulation::linear_in_variables(const BoundFormula& bound) const {
  const std::size_t count = problem_.variables.size();
  if (std::ranges::any_of(bound.places, [count](std::size_t place) { return place >= count; })) {
    return std::nullopt;
  }
  const std::optional<LinearForm> over_names = bound.formula.linear_form();
  if (!over_names) return std::nullopt;
  LinearForm form{std::vector<double>(count), over_names->constant};
  for (std::size_t i = 0; i < bound.places.size(); ++i) {
    form.coefficients[bound.places[i]] = over_names->coefficients[i];
  }
  return form;
}

std::vector<double> Formulation::BoundFormula::arguments(const std::vector<double>& values) const {
  std::vector<double> picked;
  picked.reserve(places.size());
  for (const std::size_t place : places) picked.push_back(values[place]);
  return picked;
}

std::variant<Responses, Undefined> Formulation::responses(const Point& point,
                                                          const Outputs& outputs) const {
  std::vector<double> values = point;
  for (const std::string& name : outputs_) {
    const auto found = outputs.find(name);
    if (found == outputs.end()) return Undefined{"output " + name + " is missing"};
    if (is_failure_value(found->second)) return failed("output " + name, found->second);
    values.push_back(found->second);
  }

  Responses responses;
  responses.constraints.reserve(problem_.constraints.size());
  for (const BoundFormula& bound : formulas_) {
    std::vector<double> arguments = bound.arguments(values);
    const double value = bound.formula.evaluate(arguments);
    if (!std::isfinite(value)) {
      return Undefined{"the formula of " + bound.description + " has no finite value here"};
    }
    const bool is_objective = &bound == &formulas_.front();
    const bool is_linear =
        !is_objective && problem_.constraints[responses.constraints.size()].linear;
    if (!is_linear && is_failure_value(value)) return failed(bound.description, value);
    if (is_objective) {
      responses.objective = stated_objective(value);
    } else {
      responses.constraints.push_back(value);
    }
    if (relative_noise_ || !output_noise_.empty()) {
      responses.noise.push_back(noise_of(bound, std::move(arguments)));
    }
  }
  return responses;
}

/// Moves each output by its own error, and adds the effects as independent errors.
std::optional<double> Formulation::noise_of(const BoundFormula& bound,
                                            std::vector<double> arguments) const {
  const double value = bound.formula.evaluate(arguments);
  double noise = 0.0;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (bound.places[i] < problem_.variables.size()) continue;
    const double output = arguments[i];
    const auto own = output_noise_.find(bound.formula.names()[i]);
    if (own != output_noise_.end()) {
      arguments[i] += own->second;
    } else if (relative_noise_) {
      arguments[i] += *relative_noise_ * std::max(1.0, std::abs(output));
    } else {
      return std::nullopt;
    }
    noise = std::hypot(noise, bound.formula.evaluate(arguments) - value);
    arguments[i] = output;
  }
  return std::isfinite(noise) ? std::optional(noise) : std::nullopt;
}

double Formulation::stated_objective(double minimized) const {
  return maximize_ ? 0.0 - minimized : minimized;
}

}  // namespace sextant
