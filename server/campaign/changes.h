// Whether results stored under one spec still hold under another.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "common/spec/cases.h"

namespace sextant {

/// Named things, each with bytes that change when it does.
using Fingerprints = std::map<std::string, std::string>;

/// All that may change what one case's simulation gives for a design. Bounds, formulas and solver
/// settings are not among it.
struct SimulationPrints {
  /// The command, the files, the names of the variables and the like.
  Fingerprints inputs;
  std::vector<std::string> variables;
  /// How each output that the case gives or locates is read.
  Fingerprints outputs;
};

/// So that a file which all cases share is read only once.
using FileDigests = std::map<const v1::InputFile*, std::string>;

/// The case's spec must have the contents of its files.
[[nodiscard]] SimulationPrints prints_of(const Case& one, FileDigests& digests);

/// Each as a phrase such as "the file 'mesh.inp' has changed".
[[nodiscard]] std::vector<std::string> differences(const SimulationPrints& before,
                                                   const SimulationPrints& after);

/// The differences of two specs without cases.
[[nodiscard]] std::vector<std::string> simulation_changes(const v1::CampaignSpec& stored,
                                                          const v1::CampaignSpec& submitted);

}  // namespace sextant
