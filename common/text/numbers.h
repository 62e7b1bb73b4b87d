// Numbers as programs print them, and as we write them. The locale changes neither.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sextant {

/// A finite number, or the reason why some text is none.
struct ReadNumber {
  std::optional<double> value;
  /// Such as "'1,250.5' is ambiguous: ...".
  std::string problem;
  /// Whether `problem` says what to do about it.
  bool has_cure = false;

  /// The problem, followed by this cure unless it has its own.
  [[nodiscard]] std::string problem_with(std::string_view cure) const {
    return has_cure ? problem : problem + std::string(cure);
  }
};

/// Reads `125`, `+125.`, `1.25e2`, `1.25D+02` and Fortran's `0.125+003`, with a unit or a remark
/// after it. Whatever might mean another number than its first digits do is refused.
[[nodiscard]] ReadNumber read_number(std::string_view text);

/// Whether the word stands where a number would: it begins like one, or is NaN, Inf or `*****`.
[[nodiscard]] bool looks_like_number(std::string_view word);

/// For a table's cell, where a comma is no separator and so may mark decimals: `1,5`.
[[nodiscard]] ReadNumber read_cell_number(std::string_view cell);

/// Whether a separator in this number could group thousands as well as mark decimals: `1,250`.
[[nodiscard]] bool may_group_thousands(std::string_view word, char separator);

/// The fewest digits that read back as the same value. There is always a decimal point, without
/// which Fortran's fixed formats would imply one of their own.
[[nodiscard]] std::string format_exact(double value);

/// A whole number with all its digits, and with neither a point nor an exponent. Any other number
/// as format_exact() gives it.
[[nodiscard]] std::string format_whole(double value);

/// For people to read.
[[nodiscard]] std::string format_rounded(double value, int digits = 6);

}  // namespace sextant
