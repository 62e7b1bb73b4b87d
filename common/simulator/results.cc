#include "common/simulator/results.h"

#include <fmt/format.h>

#include <set>
#include <stdexcept>
#include <vector>

#include "common/simulator/assignments.h"
#include "common/simulator/drivers.h"
#include "common/simulator/json_values.h"
#include "common/simulator/patterns.h"
#include "common/simulator/tables.h"
#include "common/spec/conversion.h"
#include "common/spec/limits.h"
#include "common/spec/output_sources.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Outputs that no formula uses are stored for formulas to come, but a log may print millions.
constexpr std::size_t kMostSpareOutputs = 2000;

/// Gathers the outputs of one simulation from all the places that its spec names.
class OutputCollector {
 public:
  OutputCollector(const v1::CampaignSpec& spec, const RunFiles& files)
      : spec_(spec), files_(files), needed_(needed_outputs(spec)) {
    left_to_protocol_.insert(needed_.begin(), needed_.end());
    for (const v1::OutputSpec& output : spec.outputs()) {
      if (has_own_source(output)) left_to_protocol_.erase(output.name());
    }
  }

  Results collect() {
    record_failure_of([&] { read_by_protocol(); });
    for (const v1::OutputSpec& output : spec_.outputs()) {
      if (has_own_source(output)) readings_[output.name()] = read_own_source(output);
    }
    // A simulator's own word on its failure explains more than the outputs that it then lacks.
    record_failure_of([&] { look_for_signs_of_failure(); });
    // Many programs echo their inputs.
    for (const v1::VariableSpec& variable : spec_.variables()) readings_.erase(variable.name());

    if (failure_.empty()) failure_ = failure_by_value();
    if (failure_.empty()) failure_ = lack_of_outputs();
    Results results{.failure = to_utf8(failure_)};
    for (const auto& [name, reading] : readings_) {
      if (!reading.number.value) continue;
      results.outputs[name] = *reading.number.value;
      results.origins[name] = reading.origin;
    }
    return results;
  }

 private:
  template <typename Step>
  void record_failure_of(const Step& step) {
    try {
      step();
    } catch (const std::runtime_error& error) {
      failure_ = error.what();
    }
  }

  [[nodiscard]] std::optional<ResultFile> file_if_written(std::string_view name) const {
    ResultFile file{.name = std::string(name), .path = files_.folder / name};
    if (name == kStandardOutput) file.path = files_.standard_output;
    if (name == kStandardError) file.path = files_.standard_error;
    std::error_code unreachable;
    if (!std::filesystem::is_regular_file(file.path, unreachable)) return std::nullopt;
    return file;
  }

  [[nodiscard]] ResultFile written_file(std::string_view name) const {
    if (auto file = file_if_written(name)) return *file;
    throw std::runtime_error(fmt::format("the simulation did not write {}", name));
  }

  void read_by_protocol() {
    switch (spec_.simulation().protocol()) {
      case v1::SimulationSpec::PROTOCOL_DAKOTA:
        readings_ = read_dakota_results(written_file(kDakotaResults), driver_responses(spec_));
        break;
      case v1::SimulationSpec::PROTOCOL_NOMAD:
        readings_ = read_nomad_output(written_file(kStandardOutput), driver_responses(spec_));
        break;
      default:
        read_printed_lines_and_json();
    }
  }

  void read_printed_lines_and_json() {
    const auto keep = [&](std::string_view name, Reading reading) {
      const bool has_room = readings_.size() < needed_.size() + kMostSpareOutputs &&
                            name.size() <= kMaxNameBytes && is_valid_name(name);
      if (has_room || left_to_protocol_.contains(name) || readings_.contains(name)) {
        readings_[std::string(name)] = std::move(reading);
      }
    };
    if (const auto printed = file_if_written(kStandardOutput)) read_assignments(*printed, keep);
    try {
      if (const auto json = file_if_written(kResultsJson)) JsonValues(*json).read_members(keep);
    } catch (const std::runtime_error&) {
      // If no output can come from there, the name is the simulator's own business.
      if (!left_to_protocol_.empty()) throw;
    }
  }

  [[nodiscard]] Reading read_own_source(const v1::OutputSpec& output) {
    Choice choice(output.take());
    try {
      const ResultFile file = written_file(file_of(output));
      const std::string sought =
          search(output, file, [&](Reading reading) { choice.offer(std::move(reading)); });
      return choice.chosen().value_or(
          Reading{.number = {.problem = fmt::format("{} has no {}", file.name, sought)}});
    } catch (const std::runtime_error& error) {
      return {.number = {.problem = error.what()}};
    }
  }

  /// Returns what it looked for, in words.
  std::string search(const v1::OutputSpec& output, const ResultFile& file,
                     const TakeReading& take) {
    switch (output.where_case()) {
      case v1::OutputSpec::kPattern:
        read_matches(file, output.pattern(), take);
        return "match for " + in_quotes(output.pattern());
      case v1::OutputSpec::kColumnName:
        read_column(file, output.column_name(), take);
        return "row under the heading " + in_quotes(output.column_name());
      case v1::OutputSpec::kColumnNumber:
        read_column(file, std::size_t{output.column_number() - 1}, take);
        return fmt::format("row with a column {}", output.column_number());
      case v1::OutputSpec::kJsonPath:
        json_of(file).read_path(output.json_path(), take);
        return "value at " + in_quotes(output.json_path());
      case v1::OutputSpec::WHERE_NOT_SET:
        break;
    }
    if (file.name.ends_with(".json")) {
      json_of(file).read_path(output.name(), take);
      return "value " + in_quotes(output.name());
    }
    read_assignments(file, [&](std::string_view name, Reading reading) {
      if (name == output.name()) take(std::move(reading));
    });
    return fmt::format("line '{} = NUMBER'", output.name());
  }

  const JsonValues& json_of(const ResultFile& file) {
    return json_files_.try_emplace(file.name, file).first->second;
  }

  void look_for_signs_of_failure() const {
    for (const v1::FailurePattern& sign : spec_.simulation().fail_if()) {
      std::vector<std::string_view> names = {sign.file()};
      if (sign.file().empty()) names = {kStandardOutput, kStandardError};
      for (const std::string_view name : names) {
        const auto file = file_if_written(name);
        const auto line = file ? find_matching_line(*file, sign.pattern()) : std::nullopt;
        if (line) throw std::runtime_error("fail_if matched in " + *line);
      }
    }
  }

  /// The coordinator would find it too, but only a failed attempt is tried again under `retries`.
  [[nodiscard]] std::string failure_by_value() const {
    for (const std::string& name : needed_) {
      const auto found = readings_.find(name);
      if (found == readings_.end()) continue;
      const auto& [number, origin] = found->second;
      if (!number.value || !is_failure_value(*number.value)) continue;
      return fmt::format("the output {} in {} is {}, which stands for a failure", in_quotes(name),
                         origin, format_rounded(*number.value));
    }
    return {};
  }

  [[nodiscard]] std::string lack_of(const std::string& name) const {
    if (const auto found = readings_.find(name); found != readings_.end()) {
      const auto& [number, origin] = found->second;
      return fmt::format("the output {}{}: {}", in_quotes(name),
                         origin.empty() ? " is missing" : " in " + origin, number.problem);
    }
    std::vector<std::string> spare;
    for (const auto& [other, reading] : readings_) {
      if (!left_to_protocol_.contains(other)) spare.push_back(other);
    }
    const auto near_miss = nearest_word(name, spare);
    return fmt::format(
        "the output {} is missing: {}", in_quotes(name),
        near_miss ? fmt::format("did you mean {}, which was found?", in_quotes(*near_miss))
                  : fmt::format("print '{} = NUMBER', or put it in {}", name, kResultsJson));
  }

  [[nodiscard]] std::string lack_of_outputs() const {
    std::vector<std::string> lacking;
    for (const std::string& name : needed_) {
      const auto found = readings_.find(name);
      if (found == readings_.end() || !found->second.number.value) lacking.push_back(name);
    }
    if (lacking.empty()) return {};
    std::string cause = lack_of(lacking.front());
    if (lacking.size() > 1) {
      cause += fmt::format(" (also without a value: {})", listed(std::span(lacking).subspan(1)));
    }
    if (const std::string defect = diagnose_exit(spec_, 0); !defect.empty()) cause += "; " + defect;
    return cause;
  }

  const v1::CampaignSpec& spec_;
  const RunFiles& files_;
  std::vector<std::string> needed_;
  /// The needed outputs that have no source of their own.
  std::set<std::string, std::less<>> left_to_protocol_;
  std::map<std::string, JsonValues> json_files_;
  Readings readings_;
  std::string failure_;
};

}  // namespace

RunFiles run_files_in(const std::filesystem::path& folder) {
  return {folder, folder / kOutputLog, folder / kErrorLog};
}

Results read_results(const v1::CampaignSpec& spec, const RunFiles& files) {
  return OutputCollector(spec, files).collect();
}

}  // namespace sextant
