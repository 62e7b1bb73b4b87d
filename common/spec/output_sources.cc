#include "common/spec/output_sources.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/spec/conversion.h"
#include "common/text/strings.h"
#include "sextant/formula.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

bool has_own_source(const v1::OutputSpec& output) {
  return !output.file().empty() || output.where_case() != v1::OutputSpec::WHERE_NOT_SET ||
         output.take() != v1::OutputSpec::TAKE_LAST ||
         output.last_case() != v1::OutputSpec::LAST_NOT_SET;
}

std::string file_of(const v1::OutputSpec& output) {
  if (!output.file().empty()) return output.file();
  return std::string(output.has_json_path() ? kResultsJson : kStandardOutput);
}

std::string table_title_of(const v1::OutputSpec& output) {
  const std::string& title = output.table_title();
  return title == kLastTable || title == kAllTables ? "" : title;
}

bool is_dakota_driver(const v1::CampaignSpec& spec) {
  const v1::SimulationSpec::Protocol protocol = spec.simulation().protocol();
  return protocol == v1::SimulationSpec::PROTOCOL_DAKOTA ||
         protocol == v1::SimulationSpec::PROTOCOL_DAKOTA_APREPRO;
}

std::vector<std::string> driver_responses(const v1::CampaignSpec& spec) {
  const v1::SimulationSpec& simulation = spec.simulation();
  if (simulation.protocol() == v1::SimulationSpec::PROTOCOL_SEXTANT) return {};
  if (!simulation.responses().empty()) {
    return {simulation.responses().begin(), simulation.responses().end()};
  }
  std::vector<std::string> responses = needed_outputs(spec);
  for (const v1::OutputSpec& output : spec.outputs()) {
    if (has_own_source(output)) std::erase(responses, output.name());
  }
  return responses;
}

std::optional<std::string> note_on_driver_responses(const v1::CampaignSpec& spec) {
  const std::vector<std::string> responses = driver_responses(spec);
  if (responses.size() < 2 || !spec.simulation().responses().empty()) return std::nullopt;
  std::set<std::string> in_objectives;
  for (const StatedObjective& objective : stated_objectives(spec)) {
    const Formula formula = Formula::parse(objective.formula);
    in_objectives.insert(formula.names().begin(), formula.names().end());
  }
  const char* const mark = has_two_objectives(spec) ? " (an objective)" : " (the objective)";
  std::vector<std::string> places;
  places.reserve(responses.size());
  for (const std::string& name : responses) {
    places.push_back(fmt::format("value {} for {}{}", places.size() + 1, name,
                                 in_objectives.contains(name) ? mark : ""));
  }
  const bool has_labels = is_dakota_driver(spec);
  return fmt::format(
      "[simulation] has no `responses`, so Sextant takes the driver's {}{}. If the driver gives "
      "them in another order, list that order as `responses`",
      listed(places, places.size()), has_labels ? ", unless their labels name them" : "");
}

std::set<std::string_view> own_files(const v1::CampaignSpec& spec) {
  const v1::SimulationSpec::Protocol protocol = spec.simulation().protocol();
  std::set<std::string_view> files = {kParametersJson, kOutputLog, kErrorLog};
  if (is_dakota_driver(spec)) files.insert(kDakotaParameters);
  if (protocol == v1::SimulationSpec::PROTOCOL_NOMAD) files.insert(kNomadInput);
  return files;
}

std::set<std::string> result_files(const v1::CampaignSpec& spec) {
  const v1::SimulationSpec& simulation = spec.simulation();
  std::set<std::string> files;
  if (simulation.protocol() == v1::SimulationSpec::PROTOCOL_SEXTANT) files.emplace(kResultsJson);
  if (is_dakota_driver(spec)) files.emplace(kDakotaResults);
  for (const v1::OutputSpec& output : spec.outputs()) files.insert(file_of(output));
  for (const v1::FailurePattern& failure : simulation.fail_if()) files.insert(failure.file());
  std::erase_if(files, [](const std::string& file) {
    return file.empty() || file == kStandardOutput || file == kStandardError;
  });
  return files;
}

}  // namespace sextant
