// Reads the output `drag` from files that a test gives.
#pragma once

#include <gmock/gmock.h>

#include <map>
#include <string>

#include "common/simulator/results.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {

using WrittenFiles = std::map<std::string, std::string>;

inline Results results_of(const v1::CampaignSpec& spec, const WrittenFiles& files) {
  ScratchFolder folder;
  folder.write("stdout", "");
  for (const auto& [name, content] : files) folder.write(name, content);
  return read_results(first_case(spec),
                      {folder.path(), folder.path() / "stdout", folder.path() / "stderr"});
}

inline Results results_of(const std::string& more_lines, const WrittenFiles& files) {
  return results_of(spec_from_toml(drag_campaign(more_lines)), files);
}

/// `keys` are the whole entry of `drag` under [outputs].
inline Results from_entry(const std::string& keys, const WrittenFiles& files) {
  return results_of("[outputs]\ndrag = { " + keys + " }", files);
}

/// `keys` say how `drag` is read from the file.
inline Results located(const std::string& keys, const std::string& content) {
  return from_entry("file = 'out.dat', " + keys, {{"out.dat", content}});
}

// NOLINTNEXTLINE(readability-identifier-naming): GoogleTest looks for this name.
inline void PrintTo(const Results& results, std::ostream* stream) {
  *stream << "failure: " << results.failure
          << ", outputs: " << testing::PrintToString(results.outputs);
}

MATCHER_P(has_drag, value, "") {
  return arg.failure.empty() && testing::Value(arg.outputs.at("drag"), testing::DoubleEq(value));
}

MATCHER_P(fails_with, words, "") {
  return arg.failure.find(words) != std::string::npos;
}

}  // namespace sextant
