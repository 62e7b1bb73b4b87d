// The small languages in which a campaign says where an output is.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace re2 {
class RE2;
}

namespace sextant {

/// With ^ and $ matching at every line. Throws std::invalid_argument.
[[nodiscard]] std::unique_ptr<re2::RE2> compile_pattern(const std::string& pattern);

/// The keys and indices of `a.b[2]`, `$.a["b c"][*]` or `/a/b/2`. Throws std::invalid_argument.
[[nodiscard]] std::vector<std::string> parse_json_path(std::string_view path);

/// 0.2 for "20%". Throws std::invalid_argument.
[[nodiscard]] double parse_share(std::string_view text);

}  // namespace sextant
