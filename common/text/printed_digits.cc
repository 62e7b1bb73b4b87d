#include "common/text/printed_digits.h"

#include <algorithm>

#include "common/text/strings.h"

namespace sextant {
namespace {

struct Digits {
  std::size_t after_mark = 0;
  std::size_t before_mark = 0;
  std::size_t in_exponent = 0;
  std::size_t significant = 0;
  bool is_padded = false;
  bool is_short_zero = false;
};

Digits digits_of(std::string_view number) {
  std::size_t at = number.starts_with('-') || number.starts_with('+') ? 1 : 0;
  const auto take_digits = [&] {
    const std::size_t start = at;
    while (at < number.size() && is_digit(number[at])) ++at;
    return at - start;
  };
  const auto take_one_of = [&](std::string_view marks) {
    const bool is_there = at < number.size() && marks.find(number[at]) != std::string_view::npos;
    at += is_there ? 1 : 0;
    return is_there;
  };
  Digits digits{.before_mark = take_digits()};
  const std::size_t decimals = take_one_of(".,") ? take_digits() : 0;
  digits.is_padded = decimals > 1 && number[at - 1] == '0';
  const std::size_t end_of_mantissa = at;
  const std::size_t first = std::min(number.find_first_of("123456789"), at);
  digits.significant =
      static_cast<std::size_t>(std::ranges::count_if(number.substr(first, at - first), is_digit));
  if (take_one_of("eEdD")) {
    take_one_of("+-");
    digits.in_exponent = take_digits();
  }
  digits.after_mark = decimals + at - end_of_mantissa;
  digits.is_short_zero = number == "0" || number == "0." || number == "0.0";
  return digits;
}

}  // namespace

void PrintedDigits::add(std::string_view number) {
  const Digits digits = digits_of(number);
  has_short_zero_ = has_short_zero_ || digits.is_short_zero;
  if (digits.is_short_zero || digits.before_mark + digits.after_mark == 0) return;
  ++count_;
  fewest_ = std::min(fewest_, digits.after_mark);
  most_ = std::max(most_, digits.after_mark);
  most_significant_ = std::max(most_significant_, digits.significant);
  is_padded_ = is_padded_ || digits.is_padded;
  have_all_exponents_ = have_all_exponents_ && digits.in_exponent > 1;
}

Truncation PrintedDigits::truncation_of(std::string_view number) const {
  const Digits digits = digits_of(number);
  const bool is_no_number = digits.before_mark + digits.after_mark == 0;
  if (count_ == 0 || is_no_number || (digits.is_short_zero && has_short_zero_))
    return Truncation::kNone;
  const bool is_fixed = fewest_ == most_;
  if (is_fixed && is_padded_ && digits.after_mark < fewest_) return Truncation::kCertain;
  // What is left of 1.25e-05 is a mantissa from 1 to 10, with at most one digit of the exponent.
  const bool is_mantissa =
      digits.before_mark == 1 && !number.starts_with('0') && !number.starts_with("-0");
  if (have_all_exponents_ && digits.in_exponent < 2 && is_mantissa) return Truncation::kLikely;
  if (number.ends_with('.') && fewest_ > 0) return Truncation::kLikely;
  // A format such as %g gives a larger number fewer decimals. It also drops one zero from every
  // tenth number, but seldom more.
  if (digits.significant + 1 >= most_significant_) return Truncation::kNone;
  const std::size_t lack = is_fixed ? 2 : 4;
  return count_ > 1 && digits.after_mark + lack <= fewest_ ? Truncation::kLikely
                                                           : Truncation::kNone;
}

}  // namespace sextant
