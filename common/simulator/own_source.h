// Reads an output that says under [outputs] where it is.
#pragma once

#include <set>
#include <string>

#include "common/simulator/json_values.h"
#include "common/simulator/result_files.h"

namespace sextant {
namespace v1 {
class OutputSpec;
}

class OwnSources {
 public:
  /// Both must outlive it.
  OwnSources(const v1::CampaignSpec& spec, const RunFiles& run);

  /// Whatever is wrong with the files is the reading's problem, and is not thrown.
  [[nodiscard]] Reading read(const v1::OutputSpec& output);

 private:
  [[nodiscard]] Reading read_json(const ResultFiles& files, const v1::OutputSpec& output,
                                  const std::string& path);

  const v1::CampaignSpec& spec_;
  const RunFiles& run_;
  std::set<std::string> used_as_lists_;
  /// The file that was parsed last, since many outputs often come from one.
  std::optional<JsonValues> json_;
};

}  // namespace sextant
