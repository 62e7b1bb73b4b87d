#include "core/src/numerics/digits.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <set>
#include <string_view>

namespace sextant {

Digits digits_of(double value) {
  std::array<char, 32> buffer{};
  const char* end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), std::abs(value),
                                  std::chars_format::scientific)
                        .ptr;
  const std::string_view text(buffer.data(), end);
  const std::size_t mark = text.find('e');
  int exponent = 0;
  std::from_chars(&text[mark + (text[mark + 1] == '+' ? 2 : 1)], end, exponent);
  const int significant = mark == 1 ? 1 : static_cast<int>(mark) - 1;
  return {significant, exponent - significant + 1};
}

double rounded_to_digits(double value, int digits) {
  std::array<char, 32> buffer{};
  const char* end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), value,
                                  std::chars_format::scientific, digits - 1)
                        .ptr;
  std::from_chars(buffer.data(), end, value);
  return value;
}

Vector printing_errors(const Vector& values) {
  // Computed values have 15 to 17 digits, and 12 once in a thousand times.
  constexpr int kMostPrinted = 12;
  // Fewer different values may be round by chance, as those at bounds often are.
  constexpr std::size_t kLeastDistinctValues = 3;
  Vector errors = Vector::Zero(values.size());
  Digits finest{0, std::numeric_limits<int>::max()};
  std::set<double> distinct;
  for (const double value : values) {
    if (value == 0.0) continue;
    const Digits digits = digits_of(value);
    if (digits.significant > kMostPrinted) return errors;
    finest = {std::max(finest.significant, digits.significant),
              std::min(finest.last_place, digits.last_place)};
    distinct.insert(value);
  }
  if (distinct.size() < kLeastDistinctValues) return errors;
  for (Index i = 0; i < values.size(); ++i) {
    const double by_figures = std::floor(std::log10(std::abs(values[i]))) - finest.significant + 1;
    errors[i] = std::pow(10.0, std::max<double>(by_figures, finest.last_place)) / std::sqrt(12.0);
  }
  return errors;
}

}  // namespace sextant
