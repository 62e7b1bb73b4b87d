#include "common/simulator/results.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>
#include <vector>

#include "common/simulator/assignments.h"
#include "common/simulator/drivers.h"
#include "common/simulator/json_values.h"
#include "common/simulator/nearest_line.h"
#include "common/simulator/own_source.h"
#include "common/simulator/patterns.h"
#include "common/spec/conversion.h"
#include "common/spec/hidden_outputs.h"
#include "common/spec/limits.h"
#include "common/spec/output_sources.h"
#include "common/spec/rules.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

/// Outputs that no formula uses are stored for formulas to come, but a log may print millions.
constexpr std::size_t kMostSpareOutputs = 2000;
/// The same for the numbers in such lists, since a results.json may hold a whole field.
constexpr std::size_t kMostNumbersInSpareLists = 10'000;

/// Gathers the outputs of one simulation from all the places that its spec names.
class OutputCollector {
 public:
  OutputCollector(const Case& one, const RunFiles& files)
      : case_(one), files_(files), needed_(one.used_outputs) {
    left_to_protocol_.insert(needed_.begin(), needed_.end());
    for (const v1::OutputSpec& output : one.outputs) {
      if (has_own_source(output)) left_to_protocol_.erase(output.name());
    }
  }

  Results collect() {
    record_failure_of([&] { read_by_protocol(); });
    OwnSources sources(case_, files_);
    for (const v1::OutputSpec& output : case_.outputs) {
      if (has_own_source(output)) readings_[output.name()] = sources.read(output);
    }
    // A simulator's own word on its failure explains more than the outputs that it then lacks.
    record_failure_of([&] { look_for_signs_of_failure(); });
    keep_outputs_that_constants_hide();
    // Many programs echo their inputs.
    for (const std::string& name : variable_names(case_.campaign)) readings_.erase(name);
    std::erase_if(needed_, [&](const std::string& name) { return is_left_to_other_cases(name); });
    if (failure_.empty()) record_failure_of([&] { explain_missing_outputs(); });

    limit_lists();
    if (failure_.empty()) failure_ = failure_by_value();
    if (failure_.empty()) failure_ = lack_of_outputs();
    Results results{.readings = std::move(readings_), .failure = to_utf8(failure_)};
    for (const auto& [name, reading] : results.readings) {
      if (reading.number.value) results.outputs[name] = *reading.number.value;
      if (reading.list) results.lists[name] = *reading.list;
    }
    return results;
  }

 private:
  void keep_outputs_that_constants_hide() {
    // An echo may have as few as two digits.
    constexpr double kMostRounding = 0.05;
    for (const v1::NamedNumber& each : case_.campaign.constants()) {
      auto own = readings_.extract(each.name());
      if (!own || !own.mapped().number.value ||
          std::abs(*own.mapped().number.value - each.value()) <=
              kMostRounding * std::abs(each.value()))
        continue;
      own.key() += kPrintedSuffix;
      readings_.insert(std::move(own));
    }
  }

  template <typename Step>
  void record_failure_of(const Step& step) {
    try {
      step();
    } catch (const std::runtime_error& error) {
      failure_ = error.what();
    }
  }

  /// One that is there but has no value, such as a NaN, must not drop out of the list over cases.
  [[nodiscard]] bool is_left_to_other_cases(const std::string& name) const {
    const auto reading = readings_.find(name);
    return !case_.needed_outputs.contains(name) &&
           (reading == readings_.end() || reading->second.is_absent);
  }

  [[nodiscard]] ResultFiles files_named(std::string_view name) const {
    return find_written_files(case_, files_, name);
  }

  [[nodiscard]] SharedFile written_file(std::string_view name) const {
    const ResultFiles files = files_named(name);
    if (files.empty()) throw std::runtime_error(lack_of_file(files_, name));
    return files.front();
  }

  void read_by_protocol() {
    if (is_dakota_driver(case_.simulation)) {
      readings_ = read_dakota_results(written_file(kDakotaResults), driver_responses(case_));
    } else if (case_.simulation.protocol() == v1::SimulationSpec::PROTOCOL_NOMAD) {
      readings_ = read_nomad_output(written_file(kStandardOutput), driver_responses(case_));
    } else {
      read_printed_lines_and_json();
    }
  }

  bool has_room_for(std::string_view spare_name, const std::vector<double>& list) {
    const auto earlier = readings_.find(spare_name);
    if (earlier != readings_.end() && earlier->second.list)
      spare_numbers_ -= earlier->second.list->size();
    if (spare_numbers_ + list.size() > kMostNumbersInSpareLists) return false;
    spare_numbers_ += list.size();
    return true;
  }

  void limit_lists() {
    std::size_t numbers = 0;
    for (auto& [name, reading] : readings_) {
      if (!reading.list) continue;
      if (numbers + reading.list->size() <= kMaxListNumbers) {
        numbers += reading.list->size();
        continue;
      }
      reading.list.reset();
      reading.number.problem = fmt::format(
          "the lists of one simulation may hold {} numbers in all; keep fewer with `last`",
          kMaxListNumbers);
    }
  }

  void keep(std::string_view name, const Reading& reading) {
    if (reading.list && !left_to_protocol_.contains(name) && !has_room_for(name, *reading.list)) {
      return keep(
          name,
          {.number = {.problem = "no formula uses this list, and it is too long to be stored in "
                                 "case; give it an entry under [outputs] with take = \"all\""},
           .origin = reading.origin});
    }
    if (const auto known = readings_.find(name); known != readings_.end()) {
      known->second = reading;
      return;
    }
    // A name in JSON need not be one that a formula could use. It is stored all the same.
    const bool has_room = readings_.size() < needed_.size() + kMostSpareOutputs && !name.empty() &&
                          name.size() <= kMaxNameBytes && rules::is_one_line(name);
    if (has_room || left_to_protocol_.contains(name)) readings_.emplace(name, reading);
  }

  void read_printed_lines_and_json() {
    const auto keep_it = [&](std::string_view name, const Reading& reading) {
      keep(name, reading);
    };
    try {
      for (const SharedFile& file : files_named(kStandardOutput)) read_assignments(file, keep_it);
    } catch (const std::runtime_error&) {
      // A log that is too large matters only if an output is then missing, and is named then. A
      // case could not tell that from an output that it does not give.
      if (std::ranges::any_of(left_to_protocol_, [&](const std::string& name) {
            return !case_.needed_outputs.contains(name);
          }))
        throw;
    }
    try {
      for (const SharedFile& file : files_named(kResultsJson))
        JsonValues(file).read_members(keep_it);
    } catch (const std::runtime_error&) {
      // If no output can come from there, the name is the simulator's own business.
      if (!left_to_protocol_.empty()) throw;
    }
  }

  void look_for_signs_of_failure() const {
    for (const v1::FailurePattern& sign : case_.simulation.fail_if()) {
      std::vector<std::string_view> names = {sign.file()};
      if (sign.file().empty()) names = {kStandardOutput, kStandardError};
      for (const std::string_view name : names) {
        for (const SharedFile& file : files_named(name)) {
          if (const auto line = find_matching_line(*file, sign.pattern()))
            throw std::runtime_error("fail_if matched in " + *line);
        }
      }
    }
  }

  /// Gives a reading to each needed output that was neither printed nor in results.json.
  void explain_missing_outputs() {
    // Each takes a pass through the log, and where many are missing, the cause is the same.
    constexpr int kMostSearches = 3;
    std::vector<std::string> spare;
    for (const auto& [name, reading] : readings_) {
      if (!left_to_protocol_.contains(name)) spare.push_back(name);
    }
    int searches = 0;
    for (const std::string& name : needed_) {
      if (readings_.contains(name)) continue;
      const bool is_searched = ++searches <= kMostSearches;
      if (const auto near_miss = is_searched ? nearest_word(name, spare) : std::nullopt) {
        readings_[name] =
            missing_value(fmt::format("did you mean {}, which was found?", in_quotes(*near_miss)),
                          readings_.at(*near_miss).origin);
        continue;
      }
      const bool is_value = std::ranges::count(case_.own.values(), name, &v1::CaseValue::name) > 0;
      readings_[name] = missing_with_nearest_line(
          fmt::format("{}print '{} = NUMBER', or put it in {}",
                      is_value ? "formulas do not see the values of a case, so " : "", name,
                      kResultsJson),
          is_searched ? files_named(kStandardOutput) : ResultFiles(), name);
    }
  }

  /// The coordinator would find it too, but only a failed attempt is tried again under `retries`.
  [[nodiscard]] std::string failure_by_value() const {
    for (const std::string& name : needed_) {
      const Reading& reading = readings_.at(name);
      const std::vector<double> values =
          reading.list.value_or(std::vector{reading.number.value.value_or(0)});
      const auto bad = std::ranges::find_if(values, is_failure_value);
      if (bad == values.end()) continue;
      const std::string place = reading.list ? fmt::format("at [{}]", bad - values.begin())
                                             : "in " + reading.origin.describe();
      return fmt::format("the output {} {} is {}, which stands for a failure", in_quotes(name),
                         place, format_rounded(*bad));
    }
    return {};
  }

  [[nodiscard]] std::string lack_of_outputs() const {
    std::vector<std::string> lacking;
    for (const std::string& name : needed_) {
      if (!readings_.at(name).has_value()) lacking.push_back(name);
    }
    if (lacking.empty()) return {};
    const Reading& first = readings_.at(lacking.front());
    std::string cause = fmt::format(
        "the output {} {}: {}", in_quotes(lacking.front()),
        first.is_missing ? "is missing" : "in " + first.origin.describe(), first.number.problem);
    if (lacking.size() > 1) {
      cause += fmt::format(" (also without a value: {})", listed(std::span(lacking).subspan(1)));
    }
    if (const std::string defect = diagnose_exit(case_, 0); !defect.empty()) cause += "; " + defect;
    return cause;
  }

  const Case& case_;
  const RunFiles& files_;
  /// The outputs that formulas use. Once all is read, those that it leaves to other cases are gone.
  std::vector<std::string> needed_;
  /// The needed outputs that have no source of their own.
  std::set<std::string, std::less<>> left_to_protocol_;
  Readings readings_;
  std::size_t spare_numbers_ = 0;
  std::string failure_;
};

}  // namespace

Results read_results(const Case& one, const RunFiles& files) {
  return OutputCollector(one, files).collect();
}

}  // namespace sextant
