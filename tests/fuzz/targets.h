// Each parser of the project, with what must hold whatever it is given.
#pragma once

#include <string>
#include <vector>

namespace sextant {

struct FuzzTarget {
  std::string name;
  /// Sound inputs, from which mutations start.
  std::vector<std::string> samples;
  /// Whether the input was accepted. Throws if a promise is broken.
  bool (*check)(const std::string& input);
};

[[nodiscard]] const std::vector<FuzzTarget>& fuzz_targets();

}  // namespace sextant
