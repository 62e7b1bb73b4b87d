#include "common/spec/number_format.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr int kDefaultPrecision = 6;

/// 1.5e+07 as 1.5e7, and 2.e-05 as 2.e-5.
std::string with_short_exponent(std::string text) {
  static const RE2 kExponent(R"(e(?:\+|(-))0*(\d))");
  RE2::Replace(&text, kExponent, R"(e\1\2)");
  return text;
}

}  // namespace

NumberFormat::NumberFormat(std::string_view format) {
  static const RE2 kFormat(R"(%?([-<>]?)([+ ]?)(0?)(\d{0,3})(?:\.(\d{1,2}))?([eEDfFgGd]?))");
  std::string alignment;
  std::string zero;
  std::string width;
  std::string precision;
  if (!RE2::FullMatch(format, kFormat, &alignment, &plus_, &zero, &width, &precision, &type_)) {
    throw TemplateError(fmt::format(
        "{} is no number format; write one such as .8g, 12.4f, 15.7E or d, or just a width",
        in_quotes(format)));
  }
  aligns_left_ = alignment == "<" || alignment == "-";
  pads_with_zeros_ = !zero.empty() && !aligns_left_;
  if (!width.empty()) width_ = std::stoul(width);
  if (!precision.empty()) precision_ = std::stoi(precision);
}

std::string NumberFormat::write(double value) const {
  std::string text = digits(value);
  if (!text.starts_with('-')) text.insert(0, plus_);
  if (width_ == 0) return text;
  if (text.size() > width_) {
    throw TemplateError(fmt::format(
        "{} does not fit in {}; widen the field, or give the width alone for the digits that fit",
        text, counted(static_cast<long long>(width_), "character")));
  }
  const std::size_t padding = width_ - text.size();
  if (pads_with_zeros_) return text.insert(is_digit(text.front()) ? 0 : 1, padding, '0');
  return text.insert(aligns_left_ ? text.size() : 0, padding, ' ');
}

NumberFormat NumberFormat::for_whole_numbers() const {
  NumberFormat format = *this;
  format.is_for_whole_numbers_ = true;
  return format;
}

std::string NumberFormat::digits(double value) const {
  if (type_.empty() && !precision_) {
    return is_for_whole_numbers_ && value == std::round(value) ? format_whole(value)
                                                               : most_digits_that_fit(value);
  }
  if (type_ == "d") return fmt::format("{:.0f}", std::round(value) + 0.0);
  const int precision = precision_.value_or(kDefaultPrecision);
  if (type_ == "D") {
    std::string text = fmt::format("{:.{}E}", value, precision);
    std::ranges::replace(text, 'E', 'D');
    return text;
  }
  return fmt::format(fmt::runtime("{:.{}" + (type_.empty() ? "g" : type_) + "}"), value, precision);
}

std::string NumberFormat::most_digits_that_fit(double value) const {
  std::string best = format_exact(value);
  const std::size_t room = width_ - (value < 0 ? 0 : plus_.size());
  if (width_ == 0 || best.size() <= room) return best;
  double least_error = std::numeric_limits<double>::infinity();
  for (int decimals = 0; std::cmp_less(decimals, room); ++decimals) {
    for (const std::string& text :
         {fmt::format("{:#.{}f}", value, decimals),
          with_short_exponent(fmt::format("{:#.{}e}", value, decimals))}) {
      const double error = std::abs(read_number(text).value.value_or(0.0) - value);
      // A small value that is written as zero has not been written.
      if (text.size() <= room && error < std::min(least_error, std::abs(value))) {
        best = text;
        least_error = error;
      }
    }
  }
  return best;
}

}  // namespace sextant
