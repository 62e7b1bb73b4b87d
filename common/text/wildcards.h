// Paths in which `*` stands for any characters within one part, and the order of their matches.
#pragma once

#include <string_view>

namespace sextant {

[[nodiscard]] inline bool has_wildcard(std::string_view path) {
  return path.find('*') != std::string_view::npos;
}

/// Only `*` is special. As in a shell, it matches neither a '/' nor the '.' that begins a name.
[[nodiscard]] bool matches_wildcards(std::string_view pattern, std::string_view path);

/// Compares the numbers in two paths by value: 900 comes before 1000, and 0.25 before 0.5.
[[nodiscard]] bool is_naturally_before(std::string_view left, std::string_view right);

}  // namespace sextant
