#include "common/simulator/own_source.h"

#include <fmt/format.h>

#include <stdexcept>

#include "common/simulator/assignments.h"
#include "common/simulator/choice.h"
#include "common/simulator/columns.h"
#include "common/simulator/nearest_line.h"
#include "common/simulator/patterns.h"
#include "common/spec/output_sources.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

Reading read_pattern(const ResultFiles& files, const v1::OutputSpec& output) {
  const std::optional<Reading> reading = choose(output, [&](const TakeReading& take) {
    for (const SharedFile& file : files) read_matches(file, output.pattern(), take);
  });
  if (reading) return *reading;
  return missing_with_nearest_line(
      fmt::format("{} no match for {}", files_have(files), in_quotes(output.pattern())), files,
      longest_word_of(output.pattern()));
}

Reading read_assigned(const ResultFiles& files, const v1::OutputSpec& output) {
  const std::optional<Reading> reading = choose(output, [&](const TakeReading& take) {
    for (const SharedFile& file : files) {
      read_assignments(file, [&](std::string_view name, const Reading& each) {
        if (name == output.name()) take(each);
      });
    }
  });
  if (reading) return *reading;
  return missing_with_nearest_line(
      fmt::format("{} no line '{} = NUMBER'", files_have(files), output.name()), files,
      output.name());
}

}  // namespace

Reading OwnSources::read(const v1::OutputSpec& output) {
  try {
    const std::string name = file_of(output);
    const ResultFiles files = find_files_since_start(case_, run_, name);
    if (files.empty()) return missing_value(lack_of_file(run_, name));
    if (output.has_pattern()) return read_pattern(files, output);
    if (output.has_column_name() || output.has_column_number()) return read_column(files, output);
    if (output.has_json_path()) return read_json(files, output, output.json_path());
    return name.ends_with(".json") ? read_json(files, output, output.name())
                                   : read_assigned(files, output);
  } catch (const std::runtime_error& error) {
    Reading unreadable = missing_value(error.what());
    unreadable.is_absent = false;
    return unreadable;
  }
}

Reading OwnSources::read_json(const ResultFiles& files, const v1::OutputSpec& output,
                              const std::string& path) {
  bool has_array = false;
  const ReadValues read_values = [&](const TakeReading& take) {
    for (const SharedFile& file : files) {
      if (!json_ || json_->file().path != file->path) json_.emplace(file);
      has_array = json_->read_path(path, take);
    }
  };
  std::optional<Reading> reading = choose(output, read_values);
  // An array gives its last element, unless a formula or a fit needs a list of it.
  if (has_array && output.take() == v1::OutputSpec::TAKE_LAST &&
      case_.used_as_lists.contains(output.name())) {
    v1::OutputSpec whole = output;
    whole.set_take(v1::OutputSpec::TAKE_ALL);
    reading = choose(whole, read_values);
  }
  return reading.value_or(
      missing_value(fmt::format("{} no value at {}", files_have(files), in_quotes(path))));
}

}  // namespace sextant
