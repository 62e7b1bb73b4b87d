#include "core/src/formulation/binder.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/src/formulation/comparison.h"
#include "core/src/numerics/hash.h"

namespace sextant {
namespace {

using Part = InvalidProblem::Part;

/// Variables are never lists, so max(x) is a mistake, most likely a forgotten argument.
void refuse_reductions_of_variables(const Formula& formula,
                                    const std::map<std::string, std::size_t>& variables) {
  for (const std::vector<std::string>& operand : formula.list_operands()) {
    if (!std::ranges::all_of(operand,
                             [&](const std::string& name) { return variables.contains(name); }))
      continue;
    throw FormulaError(
        "min and max need a second argument or a list, and sum, mean, rms, std, quantile, interp "
        "and [ ] need lists; name a list output there");
  }
}

void refuse_nested_moments(const Formula& formula) {
  run<int>(formula.postfix().instructions, [](const Instruction& each, std::span<int> operands) {
    const int depth =
        (operands.empty() ? 0 : std::ranges::max(operands)) + (each.is_moment() ? 1 : 0);
    if (depth > 1)
      throw FormulaError(
          "expected and deviation cannot stand inside each other; remove the outer one");
    return depth;
  });
}

template <typename Parse>
auto parse_part(Part part, const std::string& name, const std::string& description,
                const Parse& parse) {
  try {
    return parse();
  } catch (const FormulaError& error) {
    throw InvalidProblem(part, name, description + ", " + error.what());
  }
}

}  // namespace

Binder::Binder(const ProblemStatement& statement, const Settings& settings)
    : known_{.variable_count = statement.variables.size(),
             .is_maximized = statement.maximize,
             .relative_noise = settings.noise},
      statement_(statement),
      feasibility_(settings.feasibility) {
  for (const Variable& variable : statement.variables) {
    if (variable.is_constant) constants_[variable.name] = variable.start;
    if (variable.is_constant && !variable.scatter) exact_constants_[variable.name] = variable.start;
    if (!is_valid_name(variable.name) ||
        !variable_places_.emplace(variable.name, add_place(variable.name)).second) {
      throw InvalidProblem(Part::kVariable, variable.name,
                           "no formula can tell what \"" + variable.name +
                               "\" means; give each variable its own name, other than pi, of "
                               "letters, digits and _, beginning with a letter");
    }
  }
  for (const Fit& fit : statement.fits) add_fit(fit);
  known_.has_sigmas =
      std::ranges::none_of(statement.fits, [](const Fit& fit) { return fit.sigma.empty(); });
}

std::size_t Binder::add_place(const std::string& name) {
  known_.names.push_back(name);
  return known_.names.size() - 1;
}

/// A place for values that come from the output `source`.
std::size_t Binder::add_output(const std::string& name, const std::string& source) {
  note_needed(source);
  const std::size_t place = add_place(name);
  if (const auto found = statement_.output_noise.find(source);
      found != statement_.output_noise.end())
    known_.noise[place] = found->second;
  return place;
}

void Binder::note_needed(const std::string& output) {
  if (std::ranges::find(needed_outputs, output) == needed_outputs.end())
    needed_outputs.push_back(output);
}

void Binder::add_fit(const Fit& fit) {
  validate_fit(fit);
  for (const std::string& name : {fit.output_name(), fit.simulated_x}) {
    if (!variable_places_.contains(name)) continue;
    throw InvalidProblem(
        Part::kFit, fit.name,
        "fit " + fit.name + " names the variable " + name + "; name a list output");
  }
  fit_places.push_back(add_output("fit " + fit.name, fit.output_name()));
  if (!fit.simulated_x.empty()) note_needed(fit.simulated_x);

  const bool is_first = chi_square_.empty();
  const auto combine_with_data = [this](Operation operation, std::vector<double> list) {
    if (list.empty()) return;
    const std::size_t place = add_place("");
    known_.data[place] = std::move(list);
    chi_square_.push_back({.operation = Operation::kName, .name = place});
    chi_square_.push_back({operation, 2});
  };
  Comparison given = measurements_of(fit);
  chi_square_.push_back({.operation = Operation::kName, .name = fit_places.back()});
  combine_with_data(Operation::kSubtract, std::move(given.measured));
  if (!fit.sigma.empty()) combine_with_data(Operation::kDivide, std::move(given.sigma));
  chi_square_.insert(chi_square_.end(),
                     {{.number = 2.0}, {Operation::kPower, 2}, {Operation::kSum, 1}});
  if (!is_first) chi_square_.push_back({Operation::kAdd, 2});
}

void Binder::add_objective(const ProblemStatement& statement) {
  if (statement.objective.empty() && !chi_square_.empty()) {
    known_.formulas.push_back({chi_square_});
    known_.is_maximized = false;
    known_.is_fit = true;
    return;
  }
  parse_part(Part::kObjective, "", "objective", [&] {
    return add_formula(Formula::parse(statement.objective.empty() ? "0" : statement.objective));
  });
}

void Binder::add_second_objective(const ProblemStatement& statement) {
  parse_part(Part::kObjective, "", "second objective",
             [&] { return add_formula(Formula::parse(statement.second_objective)); });
  known_.is_second_maximized = statement.maximize_second;
  if (statement.maximize_second)
    known_.formulas.back().instructions.push_back({Operation::kNegate, 1});
}

Constraint Binder::add_constraint(const ConstraintStatement& stated) {
  return parse_part(Part::kConstraint, stated.name, "constraint " + stated.name, [&] {
    const Requirement requirement = Requirement::parse(stated.requirement, constants_);
    std::optional<KnownFormulas::Inequality> scattered;
    if (const Requirement exact = Requirement::parse(stated.requirement, exact_constants_);
        exact.formula.postfix().instructions.size() !=
        requirement.formula.postfix().instructions.size()) {
      add_formula(exact.formula);
      scattered = {std::move(known_.formulas.back().instructions), exact.lower, exact.upper};
      known_.formulas.pop_back();
    }
    std::optional<LinearForm> linear = add_formula(requirement.formula);
    known_.formulas.back().with_scattered_limit = std::move(scattered);
    if (stated.probability && requirement.formula.has_moments()) {
      throw FormulaError(
          "expected and deviation do not scatter, so they hold with no probability; remove one or "
          "the other");
    }
    return Constraint{
        stated.name,       requirement.lower,
        requirement.upper, stated.tolerance ? stated.tolerance : tolerance_by_property(),
        std::move(linear), stated.probability};
  });
}

/// In `stress <= skin.allow`, the formula is the difference and the limit is 0. The tolerance is
/// then that of the first option's limit, or it would depend on the units.
std::optional<double> Binder::tolerance_by_property() const {
  double size = 0.0;
  const Instructions instructions = known_.formulas.back().instructions;
  run<double>(instructions, [&](const Instruction& each, std::span<double> operands) {
    if (&each == &instructions.back() && each.operation == Operation::kSubtract)
      size = std::fmax(std::abs(operands[0]), std::abs(operands[1]));
    if (each.operation != Operation::kName) return result_of(each, operands);
    const bool is_known =
        each.name < known_.variable_count && !statement_.variables[each.name].is_chosen();
    return is_known ? statement_.variables[each.name].start : std::nan("");
  });
  const auto is_property = [&](const Instruction& each) {
    return each.operation == Operation::kName && each.name < known_.variable_count &&
           statement_.variables[each.name].is_property();
  };
  return size > 1.0 && std::isfinite(size) && std::ranges::any_of(instructions, is_property)
             ? std::optional(feasibility_ * size)
             : std::nullopt;
}

std::optional<LinearForm> Binder::add_formula(const Formula& formula) {
  refuse_reductions_of_variables(formula, variable_places_);
  refuse_nested_moments(formula);
  const std::vector<std::string>& names = formula.names();
  KnownFormulas::Entry& entry = known_.formulas.emplace_back();
  entry.response = known_.formulas.size() - 1;
  bool names_only_variables = true;
  for (Instruction each : formula.postfix().instructions) {
    if (each.operation == Operation::kName && variable_places_.contains(names[each.name])) {
      each.name = variable_places_[names[each.name]];
      const Variable& variable = statement_.variables[each.name];
      if (variable.is_choice()) {
        throw FormulaError(
            variable.name +
            " is a choice, and has no value; give its options a property, and name that, as in " +
            variable.name + ".cost");
      }
      names_only_variables = names_only_variables && !variable.is_property();
    } else if (each.operation == Operation::kName) {
      const std::string& name = names[each.name];
      names_only_variables = false;
      if (name == kChiSquare && !chi_square_.empty()) {
        entry.instructions.insert(entry.instructions.end(), chi_square_.begin(), chi_square_.end());
        continue;
      }
      if (!output_places.contains(name)) output_places[name] = add_output(name, name);
      each.name = output_places[name];
    }
    entry.instructions.push_back(each);
  }

  entry.is_one_output =
      formula.linear_form() && names.size() == 1 && output_places.contains(names[0]);
  const Formula filled = formula.with_values(constants_);
  const std::optional<LinearForm> over_names = filled.linear_form();
  if (!over_names || !names_only_variables) return std::nullopt;
  LinearForm form{std::vector<double>(known_.variable_count), over_names->constant};
  for (std::size_t i = 0; i < filled.names().size(); ++i)
    form.coefficients[variable_places_[filled.names()[i]]] = over_names->coefficients[i];
  return form;
}

std::shared_ptr<const KnownFormulas> Binder::finish() {
  Hash hash;
  hash.add(known_.names.size());
  for (const KnownFormulas::Entry& entry : known_.formulas) {
    hash.add(entry.instructions.size());
    for (const Instruction& each : entry.instructions) {
      hash.add(static_cast<std::uint64_t>(each.operation));
      hash.add(std::bit_cast<std::uint64_t>(each.number));
      hash.add(each.function != nullptr ? each.function - smooth_functions().data() : each.name);
    }
  }
  known_.fingerprint = hash.value();
  return std::make_shared<const KnownFormulas>(std::move(known_));
}

std::string description_of(const Problem& problem, std::size_t formula) {
  if (formula > problem.constraints.size()) return "the second objective";
  return formula == 0 ? "the objective" : "constraint " + problem.constraints[formula - 1].name;
}

}  // namespace sextant
