#include "common/text/numbers.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "common/text/strings.h"

namespace sextant {
namespace {

/// Sign, mantissa, and an exponent with its letter or, as Fortran prints three digits, without.
const RE2& number_pattern() {
  static const RE2 kPattern(
      R"((?:\+|([-−]))?(?:(\d+\.\d*|\.\d+)([-+]\d{3})\b|(\d+\.?\d*|\.\d+)(?:[eEdDqQ]([-+]?\d+))?))");
  return kPattern;
}

struct Objection {
  RE2 pattern;
  std::string_view cause;
  bool has_cure = false;
};

/// Why what follows a number's digits makes them unsafe to take; null for a unit or a remark.
const Objection* objection_to(std::string_view rest) {
  static const std::array<Objection, 8> kObjections = {{
      // A unit such as 1/s, the one that begins with a digit, raises none.
      {R"(^\s+1/\pL)", ""},
      {R"(^[,.'_’]\d)", "is ambiguous: write a decimal point, and no separator between thousands"},
      {R"(^(?:[\s\pZ,;]+|\s*(?:[-=]>|\.\.+|to)\s*|[^\x20-\x7E]+)[-+]?\.?\d|^\p{Nd})",
       "is ambiguous: it holds more than one number"},
      {R"(^(?:[kuµμnpMG]|(?i:meg))(?:$|[\s\d,;]))",
       "is ambiguous: its suffix may be a multiplier; write an exponent instead",
       /*has_cure=*/true},
      {R"(^[eEdD](?:$|[-+*]|\s+\d)|^\s+[eEdD][-+]?\d|^[*#]\S)", "is a damaged or cut-off number"},
      // A month's name in English or German, an ordinal, or the half of a day.
      {R"((?i)^(?:(?:\.|st|nd|rd|th)?[\s/-]*(?:of\s+)?(?:jan(?:uary?)?|feb(?:ruary?)?|mar(?:ch)?|märz|)"
       R"(apr(?:il)?|ma[yi]|jun[ei]?|jul[yi]?|aug(?:ust)?|sep(?:t(?:ember)?)?|o[ck]t(?:ober)?|)"
       R"(nov(?:ember)?|de[cz](?:ember)?)(?:$|[\s.,/\d-])|(?-i:st|nd|rd|th|\s*[AP]M)(?:$|[\s,])))",
       "is a date, a time or a rank, not a number"},
      // "2 min 30 s", "1h30m", "5 ft 3 in", "3 million", or a checksum such as 4f3a9c1.
      {R"(^\s*(?:d|days?|h|hrs?|hours?|m|min|minutes?|ft|°|')[\s,]*\d+(?:\.\d+)?\s*)"
       R"((?:h|hrs?|hours?|m|min|minutes?|s|secs?|seconds?|in|'|")(?:$|[\s,\d])|^h\d\d|)"
       R"(^\s+(?:thousand|[mb]illion)|^[a-f][0-9a-f]{4,}$)",
       "is not one plain number"},
      // Arithmetic, a sign that trails, or a complex or hexadecimal number.
      {R"(^\s*(?:[-+*/^:xX×·]|\*\*)\s*[-+(]?\.?\d|^\s+[*+]\s|^[-−](?:\s|$)|^[ij]\b|^x[a-fA-F])",
       "is not one plain number"},
  }};
  for (const Objection& each : kObjections) {
    if (!rest.empty() && RE2::PartialMatch(rest, each.pattern))
      return each.cause.empty() ? nullptr : &each;
  }
  return nullptr;
}

bool is_not_finite(std::string_view text) {
  static const RE2 kNotFinite(R"(^[-+]?(?i:[qs]?nanq?\b|inf(?:inity)?\b|∞|1\.#))");
  return RE2::PartialMatch(text, kNotFinite);
}

ReadNumber refusal(std::string_view text, std::string_view cause, bool has_cure = false) {
  return {.problem = fmt::format("{} {}", in_quotes(text), cause), .has_cure = has_cure};
}

}  // namespace

ReadNumber read_number(std::string_view text) {
  text = trim(text);
  if (text.empty()) return {.problem = "the value is empty"};

  double value = 0.0;
  const char* const end = text.data() + text.size();
  if (const auto plain = std::from_chars(&text.front(), end, value);
      plain.ec == std::errc() && plain.ptr == end && std::isfinite(value)) {
    return {.value = value};
  }

  if (is_not_finite(text)) return refusal(text, "is not finite");
  if (text.starts_with("**")) return refusal(text, "is a number too wide for its Fortran format");
  re2::StringPiece rest(text);
  std::string minus;
  std::string fortran_mantissa;
  std::string fortran_exponent;
  std::string mantissa;
  std::string exponent;
  if (!RE2::Consume(&rest, number_pattern(), &minus, &fortran_mantissa, &fortran_exponent,
                    &mantissa, &exponent)) {
    return refusal(text, "is not a number");
  }
  if (const Objection* objection = objection_to({rest.data(), rest.size()})) {
    return refusal(text, objection->cause, objection->has_cure);
  }

  mantissa += fortran_mantissa;
  exponent += fortran_exponent;
  const std::string digits = exponent.empty() ? mantissa : mantissa + "e" + exponent;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc()) {
    if (!exponent.starts_with('-')) return refusal(text, "is not finite");
    value = 0.0;
  }
  return {.value = minus.empty() ? value : -value};
}

bool looks_like_number(std::string_view word) {
  // Each word of a log passes through here, so most are settled by their first characters.
  const std::string_view rest = word.substr(word.starts_with('-') || word.starts_with('+') ? 1 : 0);
  if (rest.empty() || is_digit(rest[0])) return !rest.empty();
  if (is_ascii_letter(rest[0])) {
    const std::size_t n = rest.substr(0, 2).find_first_of("nN");
    const bool may_be_nan_or_inf = n != std::string_view::npos && rest.find_first_of("aAfF") <= 2;
    return may_be_nan_or_inf && is_not_finite(word);
  }
  static const RE2 kStart(R"(^[-+−]?[.,]?\d|^\*{3,}$)");
  return RE2::PartialMatch(word, kStart) || is_not_finite(word);
}

ReadNumber read_cell_number(std::string_view cell) {
  static const RE2 kDecimalComma(R"([-+−]?\d*,\d+(?:[eEdD][-+]?\d+)?)");
  if (cell.find(',') == std::string_view::npos) return read_number(cell);
  std::string text(trim(cell));
  if (RE2::FullMatch(text, kDecimalComma) && !may_group_thousands(text, ',')) {
    std::ranges::replace(text, ',', '.');
  }
  return read_number(text);
}

bool may_group_thousands(std::string_view word, char separator) {
  static const RE2 kOneGroup(R"([-+−]?[1-9]\d{0,2}[.,]\d{3})");
  return word.find(separator) != std::string_view::npos && RE2::FullMatch(word, kOneGroup);
}

std::string format_exact(double value) {
  std::string text = fmt::format("{}", value);
  if (std::isfinite(value) && text.find('.') == std::string::npos) {
    text.insert(std::min(text.find('e'), text.size()), ".0");
  }
  return text;
}

std::string format_whole(double value) {
  // Adding zero turns -0 into 0.
  return value == std::round(value) ? fmt::format("{:.0f}", value + 0.0) : format_exact(value);
}

std::string format_rounded(double value, int digits) {
  // Adding zero turns -0 into 0.
  return fmt::format("{:.{}g}", value + 0.0, digits);
}

}  // namespace sextant
