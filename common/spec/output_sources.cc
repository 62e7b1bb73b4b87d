#include "common/spec/output_sources.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/spec/conversion.h"
#include "common/text/strings.h"
#include "sextant/formula.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

std::string note_on_guessed_order(const Case& one, const std::vector<std::string>& responses) {
  std::set<std::string> in_objectives;
  for (const StatedObjective& objective : stated_objectives(one.campaign)) {
    const Formula formula = Formula::parse(objective.formula);
    in_objectives.insert(formula.names().begin(), formula.names().end());
  }
  const char* const mark =
      has_two_objectives(one.campaign) ? " (an objective)" : " (the objective)";
  std::vector<std::string> places;
  places.reserve(responses.size());
  for (const std::string& name : responses) {
    const bool is_objective = in_objectives.contains(name) ||
                              in_objectives.contains(qualified_name(one.own.name(), name));
    places.push_back(
        fmt::format("value {} for {}{}", places.size() + 1, name, is_objective ? mark : ""));
  }
  return fmt::format(
      "{} has no `responses`, so Sextant takes the driver's {}{}. If the driver gives them in "
      "another order, list that order as `responses`",
      one.own.name().empty() ? "[simulation]" : "the simulation of the case " + one.own.name(),
      listed(places, places.size()),
      is_dakota_driver(one.simulation) ? ", unless their labels name them" : "");
}

/// In the order of OutputSpec.Separator, from 1.
constexpr std::string_view kSeparators = " \t,;|";

std::optional<char> character_of(v1::OutputSpec::Separator separator) {
  if (separator == v1::OutputSpec::SEPARATOR_AUTO) return std::nullopt;
  return kSeparators.at(separator - 1);
}

}  // namespace

bool has_own_source(const v1::OutputSpec& output) {
  return !output.file().empty() || output.where_case() != v1::OutputSpec::WHERE_NOT_SET ||
         output.take() != v1::OutputSpec::TAKE_LAST ||
         output.last_case() != v1::OutputSpec::LAST_NOT_SET;
}

std::string file_of(const v1::OutputSpec& output) {
  if (!output.file().empty()) return output.file();
  return std::string(output.has_json_path() ? kResultsJson : kStandardOutput);
}

std::optional<char> separator_of(const v1::OutputSpec& output) {
  return character_of(output.separator());
}

std::optional<char> separator_of(const v1::FitSpec& fit) {
  return character_of(fit.separator());
}

void set_separator(v1::OutputSpec& output, char separator) {
  output.set_separator(static_cast<v1::OutputSpec::Separator>(kSeparators.find(separator) + 1));
}

bool is_dakota_driver(const v1::SimulationSpec& simulation) {
  return simulation.protocol() == v1::SimulationSpec::PROTOCOL_DAKOTA ||
         simulation.protocol() == v1::SimulationSpec::PROTOCOL_DAKOTA_APREPRO;
}

std::vector<std::string> driver_responses(const Case& one) {
  const v1::SimulationSpec& simulation = one.simulation;
  if (simulation.protocol() == v1::SimulationSpec::PROTOCOL_SEXTANT) return {};
  if (!simulation.responses().empty()) {
    return {simulation.responses().begin(), simulation.responses().end()};
  }
  std::vector<std::string> responses = one.used_outputs;
  for (const v1::OutputSpec& output : one.outputs) {
    if (has_own_source(output)) std::erase(responses, output.name());
  }
  return responses;
}

std::optional<std::string> note_on_driver_responses(const v1::CampaignSpec& spec) {
  const Cases cases(spec);
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    const v1::SimulationSpec& simulation = cases.simulation(index);
    if (simulation.protocol() == v1::SimulationSpec::PROTOCOL_SEXTANT ||
        !simulation.responses().empty())
      continue;
    const Case one = cases.resolve(index);
    if (const auto responses = driver_responses(one); responses.size() > 1)
      return note_on_guessed_order(one, responses);
  }
  return std::nullopt;
}

std::set<std::string_view> own_files(const v1::SimulationSpec& simulation) {
  std::set<std::string_view> files = {kParametersJson, kOutputLog, kErrorLog};
  if (is_dakota_driver(simulation)) files.insert(kDakotaParameters);
  if (simulation.protocol() == v1::SimulationSpec::PROTOCOL_NOMAD) files.insert(kNomadInput);
  return files;
}

std::set<std::string> result_files(const v1::SimulationSpec& simulation,
                                   std::span<const v1::OutputSpec> outputs) {
  std::set<std::string> files;
  if (simulation.protocol() == v1::SimulationSpec::PROTOCOL_SEXTANT) files.emplace(kResultsJson);
  if (is_dakota_driver(simulation)) files.emplace(kDakotaResults);
  for (const v1::OutputSpec& output : outputs) files.insert(file_of(output));
  for (const v1::FailurePattern& failure : simulation.fail_if()) files.insert(failure.file());
  std::erase_if(files, [](const std::string& file) {
    return file.empty() || file == kStandardOutput || file == kStandardError;
  });
  return files;
}

}  // namespace sextant
