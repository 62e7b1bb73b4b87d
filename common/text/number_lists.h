// Lists of numbers as programs print them, and as we write them.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sextant {

/// Finite numbers, or the reason why some text is no list of them.
struct ReadList {
  std::vector<double> values;
  /// Empty if the list was read.
  std::string problem;
};

/// Reads `[1, 2.5, 3e4]`, and NumPy's `[1. 2.5 3e4]`. A unit or a remark may follow the bracket.
[[nodiscard]] ReadList read_list(std::string_view text);

/// "[1.0, 2.5]", with numbers that read back exactly.
[[nodiscard]] std::string format_list(std::span<const double> values);

/// For people to read: "120 values, 0.5 to 17.25", from the least to the greatest. A short list is
/// shown whole.
[[nodiscard]] std::string describe_list(std::span<const double> values);

}  // namespace sextant
