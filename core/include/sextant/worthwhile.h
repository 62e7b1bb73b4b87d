// Settings::worthwhile as users write it.
#pragma once

#include <string_view>

#include "sextant/problem_definition.h"

namespace sextant {

/// Reads a share such as "0.5%". Throws InvalidProblem for any other text, and for a share that is
/// not between 0% and 100%.
[[nodiscard]] Worthwhile parse_worthwhile(std::string_view text);

}  // namespace sextant
