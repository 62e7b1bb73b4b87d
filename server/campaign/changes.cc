#include "server/campaign/changes.h"

#include <fmt/format.h>

#include "common/spec/case_values.h"
#include "common/spec/conversion.h"
#include "common/spec/digest.h"
#include "common/spec/output_sources.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

const std::string& digest_of_file(const v1::InputFile* file, FileDigests& digests) {
  std::string& digest = digests[file];
  if (!digest.empty()) return digest;
  v1::InputFile without_run_bit = *file;
  // A run bit decides whether a simulation starts, and not what it gives.
  without_run_bit.clear_executable();
  return digest = digest_of(without_run_bit.SerializeAsString());
}

Fingerprints inputs_of(const Case& one, FileDigests& digests) {
  Fingerprints prints = {{"the command", one.simulation.command()},
                         {"the protocol", std::to_string(one.simulation.protocol())}};
  for (const v1::VariableSpec& variable : one.campaign.variables()) {
    prints["the variable " + in_quotes(variable.name())];
  }
  for (const v1::EnvironmentVariable& variable : one.simulation.env()) {
    prints["the environment variable " + in_quotes(variable.name())] = variable.value();
  }
  for (const v1::InputFile* file : one.files) {
    const bool is_template = file->kind() == v1::InputFile::KIND_TEMPLATE;
    prints[(is_template ? "the template for " : "the file ") + in_quotes(file->path())] =
        digest_of_file(file, digests);
  }
  for (const auto& [name, value] : values_of_case(one.own).known)
    prints["the value " + in_quotes(name)] = exact_text(value);
  for (const std::string& earlier : one.own.after())
    prints[fmt::format("{} in `after`", in_quotes(earlier))];
  return prints;
}

Fingerprints output_sources_of(const Case& one) {
  Fingerprints sources;
  for (const std::string& name : one.used_outputs) sources[name];
  const std::vector<std::string> responses = driver_responses(one);
  for (std::size_t i = 0; i < responses.size(); ++i) sources[responses[i]] = std::to_string(i);
  for (v1::OutputSpec output : one.outputs) {
    std::string& source = sources[output.name()];
    output.clear_name();
    output.clear_noise();
    source += output.SerializeAsString();
  }
  return sources;
}

}  // namespace

SimulationPrints prints_of(const Case& one, FileDigests& digests) {
  return {inputs_of(one, digests), variable_names(one.campaign), output_sources_of(one)};
}

std::vector<std::string> differences(const SimulationPrints& before,
                                     const SimulationPrints& after) {
  std::vector<std::string> changes;
  for (const auto& [thing, print] : before.inputs) {
    if (!after.inputs.contains(thing)) {
      changes.push_back(thing + " is gone");
    } else if (after.inputs.at(thing) != print) {
      changes.push_back(thing + " has changed");
    }
  }
  for (const auto& [thing, print] : after.inputs) {
    if (!before.inputs.contains(thing)) changes.push_back(thing + " is new");
  }
  if (changes.empty() && before.variables != after.variables) {
    changes.emplace_back("the order of the variables has changed");
  }
  for (const auto& [name, source] : before.outputs) {
    if (after.outputs.contains(name) && after.outputs.at(name) != source) {
      changes.push_back(fmt::format("the way to read the output {} has changed", in_quotes(name)));
    }
  }
  return changes;
}

std::vector<std::string> simulation_changes(const v1::CampaignSpec& stored,
                                            const v1::CampaignSpec& submitted) {
  FileDigests digests;
  return differences(prints_of(first_case(stored), digests),
                     prints_of(first_case(submitted), digests));
}

}  // namespace sextant
