// Abscissae that a logger wrote as times of day, with or without a date.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "common/text/numbers.h"

namespace sextant {

/// Counts the seconds since the first time that it is given. It is given them in order.
class Clock {
 public:
  /// Whether the cell is such as "14:05:30" or "2024-03-01 14:05".
  [[nodiscard]] static bool is_time(std::string_view cell);

  [[nodiscard]] ReadNumber seconds_at(std::string_view cell);

  /// "the seconds since 14:05:30". Empty if it was given no time.
  [[nodiscard]] std::string meaning() const;

 private:
  std::string first_;
  std::string first_date_;
  double origin_ = 0.0;
  double latest_ = 0.0;
  /// Those that have passed in a log without dates.
  double midnights_ = 0.0;
};

}  // namespace sextant
