#include "common/spec/conversion.h"

#include <set>

#include "sextant/v1/campaign.pb.h"

namespace sextant {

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
  return statement;
}

Settings to_settings(const v1::CampaignSpec& spec) {
  const v1::SolverSpec& solver = spec.solver();
  Settings settings{.seed = solver.seed()};
  if (!solver.method().empty()) settings.method = solver.method();
  if (solver.has_tolerance()) settings.tolerance = solver.tolerance();
  if (solver.has_feasibility()) settings.feasibility = solver.feasibility();
  if (solver.has_noise()) settings.noise = solver.noise();
  if (solver.has_initial_radius()) settings.initial_radius = solver.initial_radius();
  settings.resample = solver.resample();
  for (const v1::Multiplier& given : solver.multipliers()) {
    // Methods minimize, and the user speaks of the objective as it is stated.
    settings.multipliers[given.constraint()] =
        spec.objective().maximize() ? -given.value() : given.value();
  }
  for (const v1::ConstraintSpec& dropped : spec.start().dropped())
    settings.multipliers.erase(dropped.name());
  if (solver.has_model_search()) settings.model_search = solver.model_search();
  settings.subproblem_solver = solver.subproblem_solver();
  return settings;
}

Formulation to_formulation(const v1::CampaignSpec& spec) {
  return {to_statement(spec), to_settings(spec)};
}

std::vector<std::string> variable_names(const v1::CampaignSpec& spec) {
  std::vector<std::string> names;
  for (const v1::VariableSpec& variable : spec.variables()) names.push_back(variable.name());
  return names;
}

std::vector<std::string> needed_outputs(const v1::CampaignSpec& spec) {
  std::set<std::string> seen;
  for (const v1::VariableSpec& variable : spec.variables()) seen.insert(variable.name());
  std::vector<std::string> outputs;
  const auto collect = [&](const Formula& formula) {
    for (const std::string& name : formula.names()) {
      if (seen.insert(name).second) outputs.push_back(name);
    }
  };
  if (!spec.objective().formula().empty()) collect(Formula::parse(spec.objective().formula()));
  for (const v1::ConstraintSpec& constraint : spec.constraints()) {
    collect(Requirement::parse(constraint.require()).formula);
  }
  return outputs;
}

}  // namespace sextant
