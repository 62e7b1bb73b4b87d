#include "common/spec/conversion.h"

#include <re2/re2.h>

#include <algorithm>
#include <set>

#include "common/spec/fields.h"
#include "common/spec/method_options.h"
#include "sextant/scatter.h"
#include "sextant/v1/campaign.pb.h"
#include "sextant/worthwhile.h"

namespace sextant {
namespace {

void convert_multipliers(const v1::CampaignSpec& spec, Multipliers& multipliers) {
  for (const v1::ConstraintSpec& dropped : spec.start().dropped())
    multipliers.erase(dropped.name());
  if (!spec.objective().maximize()) return;
  // Methods minimize, and the user speaks of the objective as it is stated.
  for (auto& [constraint, value] : multipliers) value = -value;
}

Fit to_fit(const v1::FitSpec& given) {
  const v1::Measurements& data = given.measurements();
  Fit fit{.name = given.name(),
          .measured = {data.values().begin(), data.values().end()},
          .sigma = {data.sigma().begin(), data.sigma().end()},
          .x = {data.x().begin(), data.x().end()},
          .simulated_x = given.simulated_x(),
          .output = given.output()};
  if (given.has_sigma_value() && fit.sigma.empty())
    fit.sigma.assign(fit.measured.size(), given.sigma_value());
  return fit;
}

/// The entry "drag" also gives the noise of "cruise.drag". Without it, the noise of the list "drag"
/// is the largest that any case's entry gives.
void add_noise_of_cases(const v1::CampaignSpec& spec, Outputs& noise) {
  const Outputs given = noise;
  for (const v1::CaseSpec& each : spec.cases()) {
    const std::string prefix = each.name() + ".";
    for (auto own = given.lower_bound(prefix); own != given.end() && own->first.starts_with(prefix);
         ++own) {
      const std::string name = own->first.substr(prefix.size());
      if (!given.contains(name)) noise[name] = std::max(noise[name], own->second);
    }
  }
  std::set<std::string> prefixes;
  for (const v1::CaseSpec& each : spec.cases()) prefixes.insert(each.name() + ".");
  for (const auto& [name, error] : given) {
    if (prefixes.contains(name.substr(0, name.find('.') + 1))) continue;
    for (const std::string& prefix : prefixes) noise.try_emplace(prefix + name, error);
  }
}

Scatter to_scatter(const v1::ScatterSpec& given) {
  Scatter scatter{.size = given.normal_amount() + given.lognormal_amount() + given.uniform_amount(),
                  .is_share = given.has_normal_share() || given.has_lognormal_share() ||
                              given.has_uniform_share()};
  if (given.has_lognormal_share() || given.has_lognormal_amount())
    scatter.law = Scatter::Law::kLognormal;
  if (given.has_uniform_share() || given.has_uniform_amount()) scatter.law = Scatter::Law::kUniform;
  if (scatter.is_share)
    scatter.size = parse_scatter_share(
        given.normal_share() + given.lognormal_share() + given.uniform_share(), given.name());
  if (given.has_min()) scatter.lower = given.min();
  if (given.has_max()) scatter.upper = given.max();
  return scatter;
}

void add_choice(std::vector<Variable>& variables, const v1::ChoiceSpec& choice) {
  std::vector<Option> options;
  std::set<std::string> with_fractions;
  for (const v1::ChoiceSpec::Option& given : choice.options()) {
    Option& option = options.emplace_back(Option{given.name()});
    for (const v1::NamedNumber& each : given.properties()) {
      option.properties[each.name()] = each.value();
      if (!each.is_whole()) with_fractions.insert(choice.name() + "." + each.name());
    }
  }
  const std::size_t place = variables.size();
  add_choice(variables, choice.name(), options);
  for (Variable& property : std::span(variables).subspan(place + 1))
    property.integer = !with_fractions.contains(property.name);
}

}  // namespace

Variable to_variable(const v1::VariableSpec& given) {
  Variable variable{.name = given.name(),
                    .start = given.start(),
                    .logarithmic = given.log(),
                    .integer = given.integer(),
                    .values = {given.values().begin(), given.values().end()}};
  if (given.has_min()) variable.lower = given.min();
  if (given.has_max()) variable.upper = given.max();
  if (given.has_scale()) variable.scale = given.scale();
  return variable;
}

std::vector<Variable> to_variables(const v1::CampaignSpec& spec) {
  std::vector<Variable> variables;
  for (const v1::VariableSpec& given : spec.variables()) variables.push_back(to_variable(given));
  for (const v1::ChoiceSpec& choice : spec.choices()) add_choice(variables, choice);
  for (const v1::NamedNumber& constant : spec.constants()) {
    add_constant(variables, constant.name(), constant.value());
    variables.back().integer = constant.is_whole();
  }
  for (const v1::ScatterSpec& each : spec.scatter()) {
    const auto input = std::ranges::find(variables, each.name(), &Variable::name);
    if (input != variables.end()) input->scatter = to_scatter(each);
  }
  return variables;
}

std::vector<ChosenVariable> chosen_variables(const v1::CampaignSpec& spec) {
  std::vector<ChosenVariable> chosen;
  int place = 0;
  for (Variable& each : to_variables(spec)) {
    if (each.is_chosen()) chosen.push_back({std::move(each), place});
    ++place;
  }
  return chosen;
}

ProblemStatement to_statement(const v1::CampaignSpec& spec) {
  ProblemStatement statement{.variables = to_variables(spec),
                             .objective = spec.objective().formula(),
                             .maximize = spec.objective().maximize(),
                             .second_objective = spec.objective().second_formula(),
                             .maximize_second = spec.objective().maximize_second()};
  for (const v1::ConstraintSpec& given : spec.constraints()) {
    ConstraintStatement constraint{.name = given.name(), .requirement = given.require()};
    if (given.has_tolerance()) constraint.tolerance = given.tolerance();
    if (given.has_probability()) constraint.probability = given.probability();
    statement.constraints.push_back(std::move(constraint));
  }
  for (const v1::OutputSpec& output : spec.outputs()) {
    if (output.has_noise()) statement.output_noise[output.name()] = output.noise();
  }
  add_noise_of_cases(spec, statement.output_noise);
  for (const v1::FitSpec& fit : spec.fit()) statement.fits.push_back(to_fit(fit));
  return statement;
}

Settings to_settings(const v1::CampaignSpec& spec) {
  const v1::SolverSpec solver = with_defaults(spec.solver());
  Settings settings{.method = solver.method(),
                    .tolerance = solver.tolerance(),
                    .feasibility = solver.feasibility(),
                    .seed = solver.seed(),
                    .search = is_global(spec) ? Search::kGlobal : Search::kLocal};
  if (solver.has_noise()) settings.noise = solver.noise();
  if (solver.has_initial_radius()) settings.initial_radius = solver.initial_radius();
  if (solver.has_worthwhile_share())
    settings.worthwhile = parse_worthwhile(solver.worthwhile_share());
  if (solver.has_worthwhile_amount()) settings.worthwhile = {.amount = solver.worthwhile_amount()};
  std::map<std::string, OptionValue> given = given_options(solver);
  for (const MethodOption& option : method_options(settings.method)) {
    settings.options.insert(given.extract(option.name));
  }
  for (auto& [name, value] : settings.options) {
    if (auto* multipliers = std::get_if<Multipliers>(&value))
      convert_multipliers(spec, *multipliers);
  }
  return settings;
}

std::vector<std::string> variable_names(const v1::CampaignSpec& spec) {
  std::vector<std::string> names;
  for (Variable& each : to_variables(spec)) names.push_back(std::move(each.name));
  return names;
}

std::vector<std::string> chosen_names(const v1::CampaignSpec& spec) {
  std::vector<std::string> names;
  for (Variable& each : chosen_variables(spec)) names.push_back(std::move(each.name));
  return names;
}

std::set<std::string> formula_only_of(const v1::CampaignSpec& spec) {
  std::set<std::string> names(spec.formula_only().begin(), spec.formula_only().end());
  for (const std::string& name : spec.simulation().reads()) names.erase(name);
  for (const v1::CaseSpec& each : spec.cases()) {
    for (const std::string& name : each.simulation().reads()) names.erase(name);
  }
  return names;
}

std::vector<std::string> case_names(const v1::CampaignSpec& spec) {
  std::vector<std::string> names;
  for (const v1::CaseSpec& each : spec.cases()) names.push_back(each.name());
  return names;
}

bool has_goal(const v1::CampaignSpec& spec) {
  return !objective_formula(spec).empty() || !spec.constraints().empty();
}

bool is_under_scatter(const v1::CampaignSpec& spec) {
  return !spec.scatter().empty() &&
         (std::ranges::any_of(spec.constraints(), &v1::ConstraintSpec::has_probability) ||
          std::ranges::any_of(parsed_formulas(spec), &Formula::has_moments));
}

bool is_global(const v1::CampaignSpec& spec) {
  return spec.solver().search() == v1::SolverSpec::SEARCH_GLOBAL;
}

bool has_two_objectives(const v1::CampaignSpec& spec) {
  return !spec.objective().second_formula().empty();
}

std::string objective_formula(const v1::CampaignSpec& spec) {
  const std::string& stated = spec.objective().formula();
  return stated.empty() && !spec.fit().empty() ? std::string(kChiSquare) : stated;
}

std::vector<StatedObjective> stated_objectives(const v1::CampaignSpec& spec) {
  const v1::ObjectiveSpec& given = spec.objective();
  std::vector<StatedObjective> objectives;
  if (!given.formula().empty()) objectives.push_back({given.formula(), given.maximize()});
  if (has_two_objectives(spec))
    objectives.push_back({given.second_formula(), given.maximize_second()});
  return objectives;
}

Requirement requirement_of(const v1::ConstraintSpec& constraint, const v1::CampaignSpec& spec) {
  NamedNumbers constants;
  for (const v1::NamedNumber& each : spec.constants()) constants[each.name()] = each.value();
  return Requirement::parse(constraint.require(), constants);
}

std::vector<Formula> parsed_formulas(const v1::CampaignSpec& spec) {
  std::vector<Formula> formulas;
  for (const StatedObjective& objective : stated_objectives(spec))
    formulas.push_back(Formula::parse(objective.formula));
  for (const v1::ConstraintSpec& constraint : spec.constraints())
    formulas.push_back(requirement_of(constraint, spec).formula);
  return formulas;
}

std::set<std::string> names_in_formulas(const v1::CampaignSpec& spec) {
  std::vector<std::string> texts;
  for (const StatedObjective& each : stated_objectives(spec)) texts.push_back(each.formula);
  for (const v1::ConstraintSpec& each : spec.constraints()) texts.push_back(each.require());
  static const RE2 kName(R"(([\pL\pM\pN_.]+))");
  std::set<std::string> names;
  for (const std::string& text : texts) {
    re2::StringPiece rest(text);
    for (std::string name; RE2::FindAndConsume(&rest, kName, &name);) names.insert(name);
  }
  return names;
}

const std::string& output_of(const v1::FitSpec& fit) {
  return fit.output().empty() ? fit.name() : fit.output();
}

std::vector<std::string> needed_outputs(const v1::CampaignSpec& spec) {
  std::set<std::string> seen = {""};
  for (std::string& name : variable_names(spec)) seen.insert(std::move(name));
  std::vector<std::string> outputs;
  const auto add = [&](const std::string& name) {
    if (seen.insert(name).second) outputs.push_back(name);
  };
  for (const v1::FitSpec& fit : spec.fit()) {
    add(output_of(fit));
    add(fit.simulated_x());
  }
  if (!spec.fit().empty()) seen.emplace(kChiSquare);
  for (const Formula& formula : parsed_formulas(spec)) std::ranges::for_each(formula.names(), add);
  return outputs;
}

}  // namespace sextant
