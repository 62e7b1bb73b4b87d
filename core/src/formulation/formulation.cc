#include "sextant/formulation.h"

#include <algorithm>
#include <cmath>

#include "core/src/formula/dependence.h"
#include "core/src/formulation/binder.h"
#include "core/src/formulation/comparison.h"
#include "core/src/problem/allowed_values.h"
#include "core/src/problem/text.h"

namespace sextant {
namespace {

Undefined failed(const std::string& quantity, double value) {
  return {quantity + " is " + number_text(value) +
          (std::isfinite(value) ? ", which stands for a failure" : "")};
}

/// A number counts as a list of one. The output must be there.
std::span<const double> elements_of(const std::string& name, const Outputs& outputs,
                                    const ListOutputs& lists) {
  const auto list = lists.find(name);
  return list != lists.end() ? std::span(list->second) : std::span(&outputs.at(name), 1);
}

std::optional<Undefined> fault_of_output(const std::string& name, const Outputs& outputs,
                                         const ListOutputs& lists) {
  if (!outputs.contains(name) && !lists.contains(name))
    return Undefined{"output " + name + " is missing"};
  const std::span<const double> elements = elements_of(name, outputs, lists);
  const auto bad = std::ranges::find_if(elements, is_failure_value);
  if (bad == elements.end()) return std::nullopt;
  const std::string index = "[" + std::to_string(bad - elements.begin()) + "]";
  return failed("output " + name + (lists.contains(name) ? index : ""), *bad);
}

/// The element that lies farthest outside the limits, or else nearest to one.
std::size_t worst_element(std::span<const double> values, const Constraint& constraint,
                          const Settings& settings) {
  // The two limits may have different tolerances, and an element that breaks one comes first.
  const auto badness = [&](double value) {
    return std::pair(violation(constraint, value) > allowed_violation(constraint, value, settings),
                     std::max(constraint.lower - value, value - constraint.upper));
  };
  const auto [least, greatest] = std::ranges::minmax_element(values);
  return static_cast<std::size_t>((badness(*least) > badness(*greatest) ? least : greatest) -
                                  values.begin());
}

/// An engineer would call two values the same if they differ by no more than this share.
constexpr double kTieShare = 1e-3;

/// The elements that lie as far outside the limits as the worst one does, or as near to one.
std::set<std::size_t> ties_with(double worst, std::span<const double> values,
                                const Constraint& constraint, const Settings& settings) {
  const auto excess = [&](double value) {
    return std::max(constraint.lower - value, value - constraint.upper);
  };
  const double slack =
      std::max(allowed_violation(constraint, worst, settings), kTieShare * std::abs(worst));
  std::set<std::size_t> elements;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (excess(values[i]) >= excess(worst) - slack) elements.insert(elements.end(), i);
  }
  return elements;
}

}  // namespace

Formulation::Formulation(const ProblemStatement& statement, const Settings& settings)
    : problem_{.variables = statement.variables,
               .has_objective = !statement.objective.empty() || !statement.fits.empty()},
      settings_(settings),
      fits_(statement.fits) {
  // The variables alone: the settings may name constraints, which are not there yet.
  validate(problem_, {});
  Binder binder(statement, settings);
  binder.add_objective(statement);
  for (const ConstraintStatement& stated : statement.constraints)
    problem_.constraints.push_back(binder.add_constraint(stated));
  problem_.has_second_objective = !statement.second_objective.empty();
  if (problem_.has_second_objective) binder.add_second_objective(statement);
  problem_.formulas = binder.finish();
  problem_.has_moments = std::ranges::any_of(problem_.formulas->formulas, [](const auto& each) {
    return std::ranges::any_of(each.instructions, &Instruction::is_moment);
  });
  outputs_ = std::move(binder.needed_outputs);
  output_places_ = std::move(binder.output_places);
  fit_places_ = std::move(binder.fit_places);
  validate(problem_, settings);
  problem_ = with_allowed_bounds(std::move(problem_));
}

std::variant<Comparison, Undefined> Formulation::compare(std::size_t fit, const Outputs& outputs,
                                                         const ListOutputs& lists) const {
  const Fit& stated = fits_.at(fit);
  if (auto fault = fault_of_output(stated.output_name(), outputs, lists)) return *fault;
  std::span<const double> x;
  if (!stated.simulated_x.empty()) {
    if (auto fault = fault_of_output(stated.simulated_x, outputs, lists)) return *fault;
    x = elements_of(stated.simulated_x, outputs, lists);
  }
  try {
    return comparison_of(stated, x, elements_of(stated.output_name(), outputs, lists));
  } catch (const ListError& error) {
    return Undefined{"fit " + stated.name + " cannot be compared with its data: " + error.what()};
  }
}

std::variant<RawOutputs, Undefined> Formulation::gather(const Point& point, const Outputs& outputs,
                                                        const ListOutputs& lists) const {
  for (const std::string& name : outputs_) {
    if (auto fault = fault_of_output(name, outputs, lists)) return *fault;
  }
  RawOutputs raw{.numbers = point, .fingerprint = problem_.formulas->fingerprint};
  raw.numbers.resize(problem_.formulas->names.size());
  for (const auto& [name, place] : output_places_) {
    if (const auto list = lists.find(name); list != lists.end()) {
      raw.lists[place] = list->second;
    } else {
      raw.numbers[place] = outputs.at(name);
    }
  }
  for (std::size_t fit = 0; fit < fits_.size(); ++fit) {
    std::variant<Comparison, Undefined> compared = compare(fit, outputs, lists);
    if (auto* fault = std::get_if<Undefined>(&compared)) return std::move(*fault);
    raw.lists[fit_places_[fit]] = std::move(std::get<Comparison>(compared).simulated);
  }
  for (const auto& [place, list] : raw.lists)
    raw.summaries[place] = {list.size(), list.empty() ? 0.0 : std::ranges::max(list)};
  return raw;
}

std::optional<Undefined> Formulation::add_response(std::size_t formula, const RawOutputs& raw,
                                                   Responses& responses) const {
  const KnownFormulas& known = *problem_.formulas;
  const Instructions instructions = known.formulas[formula].instructions;
  const auto fault = [&](const std::string& clause) {
    return Undefined{"the formula of " + description_of(problem_, formula) + clause};
  };
  std::vector<double> values;
  try {
    values = known.evaluate(instructions, raw).elements;
  } catch (const ListError& error) {
    return fault(std::string(" has no value: ") + error.what());
  }
  if (values.empty()) return fault(" gives an empty list");
  const bool is_objective = formula == 0 || formula > problem_.constraints.size();
  if (is_objective && values.size() > 1) {
    return fault(" gives a list of " + std::to_string(values.size()) +
                 " values; make a number of it with sum, mean, rms, min or max");
  }
  if (!std::ranges::all_of(values, [](double each) { return std::isfinite(each); }))
    return fault(" has no finite value here");

  const Constraint* constraint = is_objective ? nullptr : &problem_.constraints[formula - 1];
  const std::size_t worst = values.size() == 1 ? 0 : worst_element(values, *constraint, settings_);
  if ((constraint == nullptr || !constraint->linear) && is_failure_value(values[worst]))
    return failed(description_of(problem_, formula), values[worst]);
  if (formula == 0) {
    responses.objective = stated_objective(values[worst]);
  } else if (is_objective) {
    responses.second_objective = values[worst];
  } else {
    responses.constraints.push_back(values[worst]);
  }
  if (known.relative_noise || !known.noise.empty()) {
    const std::optional<std::vector<double>> errors = known.stated_errors(instructions, raw);
    responses.noise.push_back(errors ? std::optional((*errors)[worst]) : std::nullopt);
  }
  return std::nullopt;
}

std::variant<Responses, Undefined> Formulation::responses(const Point& point,
                                                          const Outputs& outputs) const {
  return responses(point, outputs, {});
}

std::variant<Responses, Undefined> Formulation::responses(const Point& point,
                                                          const Outputs& outputs,
                                                          const ListOutputs& lists) const {
  std::variant<RawOutputs, Undefined> gathered = gather(point, outputs, lists);
  if (auto* fault = std::get_if<Undefined>(&gathered)) return std::move(*fault);
  auto& raw = std::get<RawOutputs>(gathered);

  Responses responses;
  responses.constraints.reserve(problem_.constraints.size());
  bool has_structure = problem_.has_scatter();
  for (std::size_t formula = 0; formula < problem_.formulas->formulas.size(); ++formula) {
    if (std::optional<Undefined> fault = add_response(formula, raw, responses)) return *fault;
    const bool is_linear = formula > 0 && formula <= problem_.constraints.size() &&
                           problem_.constraints[formula - 1].linear;
    has_structure = has_structure || (!is_linear && problem_.formulas->has_structure(formula, raw));
  }
  // Otherwise no method would read them, and a long history would keep each output twice.
  if (has_structure) {
    raw.responses = responses.constraints;
    raw.responses.insert(raw.responses.begin(), responses.objective);
    if (problem_.has_second_objective) raw.responses.push_back(responses.second_objective);
    responses.outputs = std::make_shared<const RawOutputs>(std::move(raw));
  }
  return responses;
}

std::vector<std::vector<OutputElement>> Formulation::deciding_outputs(
    const Point& point, const Outputs& outputs, const ListOutputs& lists) const {
  if (std::holds_alternative<Undefined>(responses(point, outputs, lists))) return {};
  const auto raw = std::get<RawOutputs>(gather(point, outputs, lists));
  std::vector<std::vector<OutputElement>> all;
  all.reserve(problem_.formulas->formulas.size());
  for (std::size_t formula = 0; formula < problem_.formulas->formulas.size(); ++formula)
    all.push_back(deciding_outputs_of(formula, raw));
  return all;
}

std::vector<OutputElement> Formulation::deciding_outputs_of(std::size_t formula,
                                                            const RawOutputs& raw) const {
  const KnownFormulas& known = *problem_.formulas;
  const FormulaTrace trace(known, known.formulas[formula].instructions, raw);
  const std::vector<double>& values = trace.result();
  std::size_t worst = 0;
  std::set<std::size_t> ties = {worst};
  if (values.size() > 1) {
    const Constraint& constraint = problem_.constraints[formula - 1];
    worst = worst_element(values, constraint, settings_);
    ties = ties_with(values[worst], values, constraint, settings_);
  }

  std::vector<OutputElement> deciding;
  std::set<FormulaTrace::Element> seen;
  for (const auto& inputs : {trace.inputs_of({worst}, 0.0), trace.inputs_of(ties, kTieShare)}) {
    for (const auto& [place, index] : inputs) {
      if (!seen.emplace(place, index).second) continue;
      const auto fit = std::ranges::find(fit_places_, place);
      deciding.push_back({fit == fit_places_.end() ? known.names[place]
                                                   : fits_[fit - fit_places_.begin()].output_name(),
                          index});
    }
  }
  return deciding;
}

double Formulation::stated_objective(double minimized) const {
  return problem_.formulas->is_maximized ? 0.0 - minimized : minimized;
}

double Formulation::stated_second_objective(double minimized) const {
  return problem_.formulas->is_second_maximized ? 0.0 - minimized : minimized;
}

}  // namespace sextant
