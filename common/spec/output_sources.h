// The files through which a campaign's simulation takes its design and gives its outputs.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/spec/cases.h"

namespace sextant {

inline constexpr std::string_view kParametersJson = "params.json";
inline constexpr std::string_view kResultsJson = "results.json";
inline constexpr std::string_view kOutputLog = "stdout.log";
inline constexpr std::string_view kErrorLog = "stderr.log";
inline constexpr std::string_view kDakotaParameters = "params.in";
inline constexpr std::string_view kDakotaResults = "results.out";
inline constexpr std::string_view kNomadInput = "input.txt";
/// Where a spec names a file, these two stand for what the command printed.
inline constexpr std::string_view kStandardOutput = "stdout";
inline constexpr std::string_view kStandardError = "stderr";

/// Whether the output says where it is found, rather than being left to the protocol.
[[nodiscard]] bool has_own_source(const v1::OutputSpec& output);

/// The file of an output that has its own source.
[[nodiscard]] std::string file_of(const v1::OutputSpec& output);

/// The character that the key `separator` names, if it is given.
[[nodiscard]] std::optional<char> separator_of(const v1::OutputSpec& output);
[[nodiscard]] std::optional<char> separator_of(const v1::FitSpec& fit);
void set_separator(v1::OutputSpec& output, char separator);

/// In either format of its parameters file.
[[nodiscard]] bool is_dakota_driver(const v1::SimulationSpec& simulation);

/// The outputs that a Dakota or NOMAD driver gives, in its order. None under another protocol.
[[nodiscard]] std::vector<std::string> driver_responses(const Case& one);

/// Says which of a driver's values is taken for what, if the spec leaves that to be guessed.
/// Of several such cases, it speaks of the first.
[[nodiscard]] std::optional<std::string> note_on_driver_responses(const v1::CampaignSpec& spec);

/// The files that Sextant itself writes in a run folder.
[[nodiscard]] std::set<std::string_view> own_files(const v1::SimulationSpec& simulation);

/// The files in a run folder from which outputs, or signs of failure, are read. They may have
/// wildcards.
[[nodiscard]] std::set<std::string> result_files(const v1::SimulationSpec& simulation,
                                                 std::span<const v1::OutputSpec> outputs);
[[nodiscard]] inline std::set<std::string> result_files(const Case& one) {
  return result_files(one.simulation, one.outputs);
}

}  // namespace sextant
