#include "core/src/problem/text.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace sextant {

std::string number_text(double value, int digits) {
  std::array<char, 32> buffer{};
  const auto written = std::to_chars(buffer.data(), buffer.data() + buffer.size(), value,
                                     std::chars_format::general, digits);
  return {buffer.data(), written.ptr};
}

std::string list_text(const std::vector<std::string>& names) {
  constexpr std::size_t kMostShown = 8;  // about one line of a terminal
  const std::size_t shown = std::min(names.size(), kMostShown);
  std::string text;
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0) text += i + 1 == names.size() ? " and " : ", ";
    text += names[i];
  }
  if (shown < names.size()) text += " and " + std::to_string(names.size() - shown) + " more";
  return text;
}

}  // namespace sextant
