// Reads an output that says under [outputs] where it is.
#pragma once

#include <string>

#include "common/simulator/json_values.h"
#include "common/simulator/result_files.h"

namespace sextant {

class OwnSources {
 public:
  /// Both must outlive it.
  OwnSources(const Case& one, const RunFiles& run) : case_(one), run_(run) {}

  /// Whatever is wrong with the files is the reading's problem, and is not thrown.
  [[nodiscard]] Reading read(const v1::OutputSpec& output);

 private:
  [[nodiscard]] Reading read_json(const ResultFiles& files, const v1::OutputSpec& output,
                                  const std::string& path);

  const Case& case_;
  const RunFiles& run_;
  /// The file that was parsed last, since many outputs often come from one.
  std::optional<JsonValues> json_;
};

}  // namespace sextant
