#include "server/campaign/changes.h"

#include <algorithm>
#include <iterator>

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

std::map<Setting, std::string> inputs_of(const Case& one, FileDigests& digests) {
  using enum Setting::Kind;
  std::map<Setting, std::string> prints;
  prints[{kCommand}] = one.simulation.command();
  prints[{kProtocol}] = std::to_string(one.simulation.protocol());
  for (const std::string& name : chosen_names(one.campaign)) prints[{kVariable, name}];
  for (const v1::EnvironmentVariable& variable : one.simulation.env())
    prints[{kEnvironmentVariable, variable.name()}] = variable.value();
  for (const v1::InputFile* file : one.files) {
    const bool is_template = file->kind() == v1::InputFile::KIND_TEMPLATE;
    prints[{is_template ? kTemplate : kFile, file->path()}] = digest_of_file(file, digests);
  }
  for (const auto& [name, value] : values_of_case(one.own).known)
    prints[{kValue, name}] = exact_text(value);
  for (const std::string& earlier : one.own.after()) prints[{kAfter, earlier}];
  return prints;
}

std::map<std::string, std::string> output_sources_of(const Case& one) {
  std::map<std::string, std::string> sources;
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

std::string words_for(const Setting& setting) {
  using enum Setting::Kind;
  const std::string name = in_quotes(setting.name);
  switch (setting.kind) {
    case kAfter:
      return name + " in `after`";
    case kCommand:
      return "the command";
    case kEnvironmentVariable:
      return "the environment variable " + name;
    case kFile:
      return "the file " + name;
    case kProtocol:
      return "the protocol";
    case kTemplate:
      return "the template for " + name;
    case kValue:
      return "the value " + name;
    case kVariable:
      return "the variable " + name;
    case kOrderOfVariables:
      return "the order of the variables";
    case kOutput:
      return "the way to read the output " + name;
  }
  return {};
}

}  // namespace

std::string SimulationChange::phrase() const {
  if (kind == Kind::kChanged) return words_for(setting) + " has changed";
  return words_for(setting) + (kind == Kind::kNew ? " is new" : " is gone");
}

SimulationPrints prints_of(const Case& one, FileDigests& digests) {
  return {inputs_of(one, digests), chosen_names(one.campaign), output_sources_of(one)};
}

std::vector<SimulationChange> differences(const SimulationPrints& before,
                                          const SimulationPrints& after) {
  using enum SimulationChange::Kind;
  std::vector<SimulationChange> changes;
  for (const auto& [setting, print] : before.inputs) {
    if (!after.inputs.contains(setting)) {
      changes.push_back({setting, kGone});
    } else if (after.inputs.at(setting) != print) {
      changes.push_back({setting, kChanged});
    }
  }
  for (const auto& [setting, print] : after.inputs) {
    if (!before.inputs.contains(setting)) changes.push_back({setting, kNew});
  }
  if (changes.empty() && before.variables != after.variables)
    changes.push_back({{Setting::Kind::kOrderOfVariables}, kChanged});
  for (const auto& [name, source] : before.outputs) {
    if (after.outputs.contains(name) && after.outputs.at(name) != source)
      changes.push_back({{Setting::Kind::kOutput, name}, kChanged});
  }
  return changes;
}

std::vector<std::string> phrases_of(const std::vector<SimulationChange>& changes) {
  std::vector<std::string> phrases;
  std::ranges::transform(changes, std::back_inserter(phrases), &SimulationChange::phrase);
  return phrases;
}

std::vector<std::string> simulation_changes(const v1::CampaignSpec& stored,
                                            const v1::CampaignSpec& submitted) {
  FileDigests digests;
  return phrases_of(differences(prints_of(first_case(stored), digests),
                                prints_of(first_case(submitted), digests)));
}

}  // namespace sextant
