#include "common/text/wildcards.h"

#include <fnmatch.h>

#include <algorithm>
#include <charconv>
#include <string>
#include <tuple>
#include <vector>

#include "common/text/strings.h"

namespace sextant {
namespace {

/// A number, or one character. Numbers sort where digits do, and '/' before all else.
struct SortToken {
  int character = 0;
  long double value = 0;

  bool operator<(const SortToken& other) const {
    return std::tie(character, value) < std::tie(other.character, other.value);
  }
};

/// The length of the number at the start: with its decimals and exponent, unless it is a part of
/// something like the version 1.2.3.
std::size_t length_of_number(std::string_view text, bool follows_dot) {
  const auto after_digits = [&](std::size_t at) {
    while (at < text.size() && is_digit(text[at])) ++at;
    return at;
  };
  const auto has_digit_at = [&](std::size_t at) { return at < text.size() && is_digit(text[at]); };
  const auto has_decimals_at = [&](std::size_t at) {
    return has_digit_at(at + 1) && text[at] == '.';
  };
  const std::size_t whole = after_digits(1);
  std::size_t end = has_decimals_at(whole) ? after_digits(whole + 1) : whole;
  if (follows_dot || has_decimals_at(end)) return whole;
  const std::string_view exponent = text.substr(end, 2);
  if ((exponent == "e-" || exponent == "e+") && has_digit_at(end + 2)) end = after_digits(end + 2);
  return end;
}

std::vector<SortToken> tokens_of(std::string_view path) {
  std::vector<SortToken> tokens;
  for (std::size_t at = 0; at < path.size();) {
    // OpenFOAM names a folder by its time, which can be negative.
    const bool is_negative = path[at] == '-' && (at == 0 || path[at - 1] == '/') &&
                             at + 1 < path.size() && is_digit(path[at + 1]);
    if (!is_digit(path[at]) && !is_negative) {
      tokens.push_back({path[at] == '/' ? 0 : static_cast<unsigned char>(path[at])});
      ++at;
      continue;
    }
    const bool follows_dot = at > 1 && path[at - 1] == '.' && is_digit(path[at - 2]);
    const std::string_view number = path.substr(at, length_of_number(path.substr(at), follows_dot));
    SortToken& token = tokens.emplace_back(SortToken{'0'});
    std::from_chars(number.begin(), number.end(), token.value);
    at += number.size();
  }
  return tokens;
}

}  // namespace

bool matches_wildcards(std::string_view pattern, std::string_view path) {
  if (!has_wildcard(pattern)) return pattern == path;
  std::string escaped;
  for (const char character : pattern) {
    if (character == '?' || character == '[' || character == '\\') escaped += '\\';
    escaped += character;
  }
  return ::fnmatch(escaped.c_str(), std::string(path).c_str(), FNM_PATHNAME | FNM_PERIOD) == 0;
}

bool is_naturally_before(std::string_view left, std::string_view right) {
  const std::vector<SortToken> first = tokens_of(left);
  const std::vector<SortToken> second = tokens_of(right);
  if (std::ranges::lexicographical_compare(first, second, std::less())) return true;
  return !std::ranges::lexicographical_compare(second, first, std::less()) && left < right;
}

}  // namespace sextant
