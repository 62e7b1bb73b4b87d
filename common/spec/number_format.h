// How a placeholder writes its number: the part after the colon in {{span:10.4f}}.
#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace sextant {

/// A template or a format that cannot be read, or a value that it cannot write.
class TemplateError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// [<|>][+| ][0][width][.precision][e|E|D|f|g|G|d], as in Python and printf, except that a width
/// is exact: a simulator that reads fixed columns would misread a number that overflowed its own.
/// A width alone gives as many digits as fit. With no format, the digits round-trip.
class NumberFormat {
 public:
  /// Throws TemplateError.
  explicit NumberFormat(std::string_view format = {});

  /// Throws TemplateError if the value does not fit the width.
  [[nodiscard]] std::string write(double value) const;

  /// The same format, for whole numbers: unless it names a type or a precision, it writes all
  /// their digits and no point.
  [[nodiscard]] NumberFormat for_whole_numbers() const;

 private:
  [[nodiscard]] std::string digits(double value) const;
  [[nodiscard]] std::string most_digits_that_fit(double value) const;

  bool aligns_left_ = false;
  /// What stands before a value that is not negative.
  std::string plus_;
  bool pads_with_zeros_ = false;
  std::size_t width_ = 0;
  std::optional<int> precision_;
  std::string type_;
  bool is_for_whole_numbers_ = false;
};

}  // namespace sextant
