// Tells whether the last number of a file was cut off, from how the numbers before it were printed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace sextant {

enum class Truncation : std::uint8_t { kNone, kLikely, kCertain };

/// A missing line end alone shows nothing, since many programs leave out the last one.
class PrintedDigits {
 public:
  /// For each earlier number of the same quantity.
  void add(std::string_view number);

  /// For a number that is the very end of its file.
  [[nodiscard]] Truncation truncation_of(std::string_view number) const;
  [[nodiscard]] bool is_cut_off(std::string_view number) const {
    return truncation_of(number) != Truncation::kNone;
  }

 private:
  std::size_t count_ = 0;
  /// Of the characters after the decimal mark, with those of the exponent.
  std::size_t fewest_ = SIZE_MAX;
  std::size_t most_ = 0;
  std::size_t most_significant_ = 0;
  /// Some number ends in a zero that only a fixed format would print, as 0.50 does.
  bool is_padded_ = false;
  bool have_all_exponents_ = true;
  /// Some programs print "0.0" in a column of any format.
  bool has_short_zero_ = false;
};

/// What the failure says of a number that is cut off, or seems to be.
inline constexpr std::string_view kCutOffNumber =
    "has fewer digits than the values before it and no line end, so the file seems to be cut short";

}  // namespace sextant
