#include "common/spec/conversion.h"

#include <algorithm>
#include <set>

#include "common/spec/fields.h"
#include "common/spec/method_options.h"
#include "sextant/v1/campaign.pb.h"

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

}  // namespace

ProblemStatement to_statement(const v1::CampaignSpec& spec) {
  ProblemStatement statement{.objective = spec.objective().formula(),
                             .maximize = spec.objective().maximize()};
  for (const v1::VariableSpec& given : spec.variables()) {
    Variable variable{.name = given.name(), .start = given.start(), .logarithmic = given.log()};
    if (given.has_min()) variable.lower = given.min();
    if (given.has_max()) variable.upper = given.max();
    if (given.has_scale()) variable.scale = given.scale();
    statement.variables.push_back(std::move(variable));
  }
  for (const v1::ConstraintSpec& given : spec.constraints()) {
    ConstraintStatement constraint{.name = given.name(), .requirement = given.require()};
    if (given.has_tolerance()) constraint.tolerance = given.tolerance();
    statement.constraints.push_back(std::move(constraint));
  }
  for (const v1::OutputSpec& output : spec.outputs()) {
    if (output.has_noise()) statement.output_noise[output.name()] = output.noise();
  }
  for (const v1::FitSpec& fit : spec.fit()) statement.fits.push_back(to_fit(fit));
  return statement;
}

Settings to_settings(const v1::CampaignSpec& spec) {
  const v1::SolverSpec solver = with_defaults(spec.solver());
  Settings settings{.method = solver.method(),
                    .tolerance = solver.tolerance(),
                    .feasibility = solver.feasibility(),
                    .seed = solver.seed()};
  if (solver.has_noise()) settings.noise = solver.noise();
  if (solver.has_initial_radius()) settings.initial_radius = solver.initial_radius();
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
  for (const v1::VariableSpec& variable : spec.variables()) names.push_back(variable.name());
  return names;
}

std::string objective_formula(const v1::CampaignSpec& spec) {
  const std::string& stated = spec.objective().formula();
  return stated.empty() && !spec.fit().empty() ? std::string(kChiSquare) : stated;
}

std::vector<Formula> parsed_formulas(const v1::CampaignSpec& spec) {
  std::vector<Formula> formulas;
  if (!spec.objective().formula().empty())
    formulas.push_back(Formula::parse(spec.objective().formula()));
  for (const v1::ConstraintSpec& constraint : spec.constraints())
    formulas.push_back(Requirement::parse(constraint.require()).formula);
  return formulas;
}

const std::string& output_of(const v1::FitSpec& fit) {
  return fit.output().empty() ? fit.name() : fit.output();
}

std::vector<std::string> needed_outputs(const v1::CampaignSpec& spec) {
  std::set<std::string> seen = {""};
  for (const v1::VariableSpec& variable : spec.variables()) seen.insert(variable.name());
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
