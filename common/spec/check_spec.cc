// The rules that involve several keys are here. Those for one key are declared with it, in keys.cc.

#include "common/spec/check_spec.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "common/spec/check_cases.h"
#include "common/spec/check_choices.h"
#include "common/spec/check_files.h"
#include "common/spec/check_keys.h"
#include "common/spec/conversion.h"
#include "common/spec/labels.h"
#include "common/spec/limits.h"
#include "common/spec/list_outputs.h"
#include "common/spec/method_options.h"
#include "common/spec/output_sources.h"
#include "common/spec/rules.h"
#include "common/spec/warm_start.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

void check_sizes(const v1::CampaignSpec& spec) {
  const auto require_at_most = [](int count, int most, const KeyPath& key) {
    require(count <= most, key, fmt::format("there are {}; the limit is {}", count, most));
  };
  require_at_most(spec.variables_size(), kMaxVariables, {"variables"});
  // Each may be a coordinate of the models, as a variable is.
  int inputs = spec.constants_size();
  require_at_most(inputs, kMaxVariables, {"constants"});
  for (const v1::ChoiceSpec& each : spec.choices())
    inputs +=
        each.options_size() + (each.options().empty() ? 0 : each.options(0).properties_size());
  require(inputs <= kMaxVariables, {"choices"},
          fmt::format("there are {} options, properties and constants; the limit is {}", inputs,
                      kMaxVariables));
  require_at_most(spec.constraints_size(), kMaxConstraints, {"constraints"});
  require_at_most(spec.outputs_size(), kMaxOutputs, {"outputs"});
  require_at_most(spec.cases_size(), kMaxCases, {"cases"});
  require_at_most(spec.files_size(), kMaxInputFiles, {"simulation", "files"});
  require(spec.ByteSizeLong() <= kMaxSpecBytes, {"simulation", "files"},
          fmt::format("they come to more than {} MiB; move the large ones to `links`",
                      kMaxSpecBytes >> 20U));
}

KeyPath key_of(const InvalidProblem& error, const v1::CampaignSpec& spec) {
  if (error.part() == InvalidProblem::Part::kObjective) {
    const v1::ObjectiveSpec& objective = spec.objective();
    // The message says which of the two it is.
    if (has_two_objectives(spec) && objective.maximize() != objective.maximize_second())
      return {"objective"};
    return {"objective", objective.maximize() ? "maximize" : "minimize"};
  }
  KeyPath key = {"solver"};
  if (error.part() == InvalidProblem::Part::kVariable) key = {"variables"};
  if (error.part() == InvalidProblem::Part::kVariable &&
      std::ranges::count(spec.choices(), error.name(), &v1::ChoiceSpec::name) > 0)
    key = {"choices"};
  if (error.part() == InvalidProblem::Part::kConstraint) key = {"constraints"};
  if (error.part() == InvalidProblem::Part::kFit) key = {"fit"};
  if (error.part() == InvalidProblem::Part::kScatter) key = {"scatter"};
  if (!error.name().empty()) key.push_back(error.name());
  return key;
}

void check_scatter(const v1::CampaignSpec& spec) {
  std::vector<std::string> inputs;
  for (const v1::VariableSpec& each : spec.variables()) inputs.push_back(each.name());
  for (const v1::NamedNumber& each : spec.constants()) inputs.push_back(each.name());
  for (const v1::ChoiceSpec& choice : spec.choices()) {
    inputs.push_back(choice.name());
    if (choice.options().empty()) continue;
    for (const v1::NamedNumber& each : choice.options(0).properties())
      inputs.push_back(choice.name() + "." + each.name());
  }
  std::set<std::string> seen;
  for (const v1::ScatterSpec& each : spec.scatter()) {
    const KeyPath key = {"scatter", each.name()};
    if (std::ranges::count(inputs, each.name()) == 0) {
      throw InvalidSpec(
          key, fmt::format("{} is no variable, constant or property; {}", in_quotes(each.name()),
                           did_you_mean(each.name(), inputs)));
    }
    require(seen.insert(each.name()).second, key, "it is given twice; keep one");
    require(each.law_case() != v1::ScatterSpec::LAW_NOT_SET, key,
            R"(it has no law; add normal, lognormal or uniform, as in { normal = "2%" })");
  }
}

void check_second_objective(const v1::CampaignSpec& spec) {
  if (!has_two_objectives(spec)) return;
  const v1::ObjectiveSpec& objective = spec.objective();
  require(!objective.formula().empty(), {"objective"},
          "there is a second objective, but no first; give both");
  require(trim(objective.formula()) != trim(objective.second_formula()), {"objective"},
          fmt::format("both objectives are {}; give two different ones, or one",
                      in_quotes(objective.formula())));
}

/// The core library checks the variables, the formulas and the settings as it makes the problem.
std::shared_ptr<const Definition> make_definition(const v1::CampaignSpec& spec, Aim aim) {
  require(!spec.variables().empty() || !spec.choices().empty(), {"variables"},
          "there are none; add a line such as x = { start = 1.0, min = 0, max = 2 }");
  require(aim == Aim::kExploring || has_goal(spec), {"objective"},
          "there is nothing to look for; add an [objective] with minimize or maximize, a "
          "[fit.NAME], or [constraints]");
  for (const v1::FitSpec& fit : spec.fit())
    require(!fit.measurements().values().empty(), {"fit", fit.name()},
            "it has no measurements; give at least one");
  try {
    return std::make_shared<const Definition>(spec);
  } catch (const InvalidProblem& error) {
    throw InvalidSpec(key_of(error, spec), error.what());
  }
}

/// An option that the chosen method would ignore is most likely a mistake.
void check_method_options(const Definition& definition) {
  for (const auto& [name, value] : given_options(definition.spec.solver())) {
    if (definition.settings.options.contains(name)) continue;
    std::vector<std::string> methods;
    for (const MethodKey& key : method_keys()) {
      if (key.option.name == name) std::ranges::copy(key.methods, std::back_inserter(methods));
    }
    require(!methods.empty(), {"solver", name}, "no method has this option; remove it");
    throw InvalidSpec({"solver", name},
                      fmt::format(R"(it is for method = "{}"; set {}, or remove it)",
                                  fmt::join(methods, R"(" or ")"),
                                  methods.size() == 1 ? "that" : "one of those"));
  }
}

void check_start(const v1::CampaignSpec& spec) {
  if (!spec.has_start()) return;
  const std::string& first = spec.start().from();
  require(!first.empty() && first != spec.name() && rules::is_one_line(first), {"start", "from"},
          "give the name of another campaign, on a cheaper model");
  require(!spec.start().drop_inactive() || !objective_formula(spec).empty(),
          {"start", "drop_inactive"},
          "without an [objective], the constraints are all that is looked for; remove it");
  require(!spec.start().drop_inactive() || !(is_global(spec) || has_two_objectives(spec)),
          {"start", "drop_inactive"},
          fmt::format("{} goes far from that campaign's best design, where other constraints may "
                      "be active; remove it",
                      is_global(spec) ? "a global search" : "a search with two objectives"));
}

void check_responses(const Cases& cases, CaseIndex index) {
  const v1::SimulationSpec& simulation = cases.simulation(index);
  KeyPath key = {"simulation", "responses"};
  if (cases.spec_of(index).has_simulation()) key.insert(key.begin(), {"cases", cases.name(index)});
  if (simulation.protocol() == v1::SimulationSpec::PROTOCOL_SEXTANT) {
    require(simulation.responses().empty(), key,
            R"(it is for protocol = "dakota" or "nomad"; set one of those, or remove it)");
    return;
  }
  const Case one = cases.resolve(index);
  std::set<std::string> known;
  for (const std::string& name : driver_responses(one)) {
    require(is_valid_name(name) && known.insert(name).second, key,
            fmt::format("{} is repeated or is no name; give each output its own", in_quotes(name)));
  }
  for (const v1::OutputSpec& output : one.outputs) {
    if (has_own_source(output)) known.insert(output.name());
  }
  for (const std::string& name : one.used_outputs) {
    require(known.contains(name) || !one.needed_outputs.contains(name), key,
            fmt::format("it lacks {}; list all outputs in the driver's order", in_quotes(name)));
  }
}

void check_table_keys(const v1::CampaignSpec& spec) {
  for (const v1::OutputSpec& output : spec.outputs()) {
    if (output.has_column_name() || output.has_column_number()) continue;
    const std::string cure = "it is for a `column`; give one, or remove it";
    require(output.table_case() == v1::OutputSpec::TABLE_NOT_SET,
            {"outputs", output.name(), "table"}, cure);
    require(output.separator() == v1::OutputSpec::SEPARATOR_AUTO,
            {"outputs", output.name(), "separator"}, cure);
    require(output.empty() == v1::OutputSpec::EMPTY_FAIL, {"outputs", output.name(), "empty"},
            cure);
    require(output.totals() == v1::OutputSpec::TOTALS_AUTO, {"outputs", output.name(), "totals"},
            cure);
  }
}

}  // namespace

CheckedSpec check_spec(v1::CampaignSpec spec, Aim aim) {
  remove_warm_start(spec);
  check_sizes(spec);
  check_names_of_inputs(spec);
  check_scatter(spec);
  check_second_objective(spec);
  qualify_abscissae(spec);
  std::shared_ptr<const Definition> definition = make_definition(spec, aim);
  check_keys(spec);
  check_method_options(*definition);
  check_start(spec);
  check_uses_of_choices(spec, definition->cases);
  check_cases(spec, definition->cases);
  for (CaseIndex index = 0; index < definition->cases.size(); ++index)
    check_responses(definition->cases, index);
  check_table_keys(spec);
  check_labels(spec);
  check_uses_of_lists(spec);
  check_files(spec);
  return {std::move(spec), std::move(definition)};
}

}  // namespace sextant
