// Numbers and names as they appear in messages.
#pragma once

#include <string>
#include <vector>

namespace sextant {

/// Independent of the locale.
[[nodiscard]] std::string number_text(double value, int digits = 6);

/// "a", "a and b", "a, b and c"; a long list ends in "and 7 more".
[[nodiscard]] std::string list_text(const std::vector<std::string>& names);

}  // namespace sextant
