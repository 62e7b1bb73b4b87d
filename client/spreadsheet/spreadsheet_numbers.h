// Numbers as spreadsheets save them, where the same cell can mean 1.25 or 1250.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "common/text/numbers.h"

namespace sextant {

/// How one file writes its numbers. It is shown all of them before it is asked to read any.
class NumberStyle {
 public:
  /// `decimal_mark` is the user's word, if they have given it. `choices` says how they can.
  NumberStyle(char delimiter, std::optional<char> decimal_mark, std::string choices);

  void observe(std::string_view cell, std::size_t line);

  /// A cell with a unit, a percent sign or any other remark has no value.
  [[nodiscard]] ReadNumber read(std::string_view cell) const;

 private:
  /// Nothing if the file does not show it.
  [[nodiscard]] std::optional<char> decimal_mark() const;

  char delimiter_;
  std::optional<char> given_mark_;
  std::string choices_;
  // The first lines with a number that only a decimal point, or only a decimal comma, explains.
  std::size_t line_with_point_ = 0;
  std::size_t line_with_comma_ = 0;
  /// Some number, such as 1,250.5, shows that thousands are grouped.
  bool groups_thousands_ = false;
};

}  // namespace sextant
