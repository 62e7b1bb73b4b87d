// The entry under [outputs] that leaves the least to be guessed, and gives the same value.
#pragma once

#include <map>
#include <string>

#include "common/simulator/results.h"

namespace sextant {

/// For each output that was read from a table, its entry as a TOML table: `{ column = "Cd", ... }`.
/// Each is tried on the files first.
[[nodiscard]] std::map<std::string, std::string> pinned_entries(const Case& one,
                                                                const RunFiles& files,
                                                                const Readings& readings);

}  // namespace sextant
