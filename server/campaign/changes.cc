#include "server/campaign/changes.h"

#include <fmt/format.h>

#include <map>

#include "common/spec/conversion.h"
#include "common/spec/output_sources.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

/// Named things, each with bytes that change when it does.
using Fingerprints = std::map<std::string, std::string>;

Fingerprints fingerprints_of(const v1::CampaignSpec& spec) {
  const v1::SimulationSpec& simulation = spec.simulation();
  Fingerprints prints = {{"the command", simulation.command()},
                         {"the protocol", std::to_string(simulation.protocol())}};
  for (const v1::VariableSpec& variable : spec.variables()) {
    prints["the variable " + in_quotes(variable.name())];
  }
  for (const v1::EnvironmentVariable& variable : simulation.env()) {
    prints["the environment variable " + in_quotes(variable.name())] = variable.value();
  }
  for (v1::InputFile file : spec.files()) {
    // A run bit decides whether a simulation starts, and not what it gives.
    file.clear_executable();
    const bool is_template = file.kind() == v1::InputFile::KIND_TEMPLATE;
    prints[(is_template ? "the template for " : "the file ") + in_quotes(file.path())] =
        file.SerializeAsString();
  }
  return prints;
}

/// How each output that the campaign needs or locates is read.
Fingerprints output_sources_of(const v1::CampaignSpec& spec) {
  Fingerprints sources;
  for (const std::string& name : needed_outputs(spec)) sources[name];
  const std::vector<std::string> responses = driver_responses(spec);
  for (std::size_t i = 0; i < responses.size(); ++i) sources[responses[i]] = std::to_string(i);
  for (v1::OutputSpec output : spec.outputs()) {
    std::string& source = sources[output.name()];
    output.clear_name();
    output.clear_noise();
    source += output.SerializeAsString();
  }
  return sources;
}

}  // namespace

std::vector<std::string> simulation_changes(const v1::CampaignSpec& stored,
                                            const v1::CampaignSpec& submitted) {
  std::vector<std::string> changes;
  const Fingerprints before = fingerprints_of(stored);
  const Fingerprints after = fingerprints_of(submitted);
  for (const auto& [thing, print] : before) {
    if (!after.contains(thing)) {
      changes.push_back(thing + " is gone");
    } else if (after.at(thing) != print) {
      changes.push_back(thing + " has changed");
    }
  }
  for (const auto& [thing, print] : after) {
    if (!before.contains(thing)) changes.push_back(thing + " is new");
  }
  if (changes.empty() && variable_names(stored) != variable_names(submitted)) {
    changes.emplace_back("the order of the variables has changed");
  }
  const Fingerprints sources = output_sources_of(submitted);
  for (const auto& [name, source] : output_sources_of(stored)) {
    if (sources.contains(name) && sources.at(name) != source) {
      changes.push_back(fmt::format("the way to read the output {} has changed", in_quotes(name)));
    }
  }
  return changes;
}

}  // namespace sextant
