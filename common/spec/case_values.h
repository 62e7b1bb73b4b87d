// What a case gives its placeholders besides the design: its own values, and the folders and
// outputs of the cases for which it has waited.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace sextant {
namespace v1 {
class CaseSpec;
}

/// {{mesh.folder}} is the run folder of the case mesh.
inline constexpr std::string_view kFolderOfCase = "folder";

struct CaseValues {
  using Value = std::variant<double, std::int64_t, std::string>;

  /// Those of other cases have names such as "mesh.cells".
  std::map<std::string, Value, std::less<>> known;
  /// Those of them that are just a variable, with its place in a point.
  std::map<std::string, std::size_t, std::less<>> variables;
  /// Those whose own placeholders are yet to be filled in. They are not among the known.
  std::set<std::string, std::less<>> unfilled;
  /// For a check: the cases that have not run, and so may give any output.
  std::vector<std::string> awaited;
  /// For a check, so that its message can ask for `after`: whether another case has this name.
  std::function<bool(const std::string&)> is_case;
};

/// Only its own, as they are written.
[[nodiscard]] CaseValues values_of_case(const v1::CaseSpec& own);

/// As a placeholder without a format writes it.
[[nodiscard]] std::string exact_text(const CaseValues::Value& value);

}  // namespace sextant
