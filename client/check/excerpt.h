// Shows a value where it stands in its file.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "common/simulator/reading.h"

namespace sextant {

/// For each origin: the heading of its table, the line before, and its own line with a mark under
/// the value. The lines are numbered, and cut to the width around the value. Each file is read
/// once.
[[nodiscard]] std::vector<std::string> excerpts_of(const std::vector<Origin>& origins,
                                                   std::size_t width);

}  // namespace sextant
