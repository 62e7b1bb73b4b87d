// Whether results stored under one spec still hold under another.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "common/spec/cases.h"

namespace sextant {

/// Something that may change what a simulation gives for a design.
struct Setting {
  enum class Kind : std::uint8_t {
    kAfter,
    kCommand,
    kEnvironmentVariable,
    kFile,
    kProtocol,
    kTemplate,
    kValue,
    kVariable,
    kOrderOfVariables,
    kOutput,
  };

  Kind kind = Kind::kCommand;
  /// Empty where there is only one of its kind.
  std::string name;

  auto operator<=>(const Setting&) const = default;
};

/// All the settings of one case, each with bytes that change when it does. Bounds, formulas,
/// constants, options and the solver's keys are not among them.
struct SimulationPrints {
  /// The command, the files, the names of the variables and the like.
  std::map<Setting, std::string> inputs;
  std::vector<std::string> variables;
  /// How each output that the case gives or locates is read.
  std::map<std::string, std::string> outputs;
};

struct SimulationChange {
  enum class Kind : std::uint8_t { kNew, kChanged, kGone };

  Setting setting;
  Kind kind = Kind::kChanged;

  auto operator<=>(const SimulationChange&) const = default;
  /// Such as "the file 'mesh.inp' has changed".
  [[nodiscard]] std::string phrase() const;
};

/// So that a file which all cases share is read only once.
using FileDigests = std::map<const v1::InputFile*, std::string>;

/// The case's spec must have the contents of its files.
[[nodiscard]] SimulationPrints prints_of(const Case& one, FileDigests& digests);

[[nodiscard]] std::vector<SimulationChange> differences(const SimulationPrints& before,
                                                        const SimulationPrints& after);

[[nodiscard]] std::vector<std::string> phrases_of(const std::vector<SimulationChange>& changes);

/// The differences of two specs without cases, in phrases.
[[nodiscard]] std::vector<std::string> simulation_changes(const v1::CampaignSpec& stored,
                                                          const v1::CampaignSpec& submitted);

}  // namespace sextant
