#include "common/text/strings.h"

#include <fmt/ranges.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <numeric>

#include "common/text/encoding.h"

namespace sextant {
namespace {

constexpr std::string_view kAsciiSpaces = " \t\n\r\f\v";
constexpr std::array<std::string_view, 6> kWideSpaces = {"\u00A0", "\u2009", "\u200B",
                                                         "\u202F", "\u3000", "\uFEFF"};

/// ASCII, which nearly all text is, comes back as it is.
std::string mapped(std::string_view text, utf8proc_option_t options) {
  if (std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; }))
    return std::string(text);
  const std::string valid = to_utf8(text);
  utf8proc_uint8_t* result = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(
      reinterpret_cast<const utf8proc_uint8_t*>(valid.data()), std::ssize(valid), &result, options);
  if (size < 0) throw std::bad_alloc();
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(result, &std::free);
  return {result, result + size};
}

/// Insertions, deletions, substitutions and swaps of neighbours.
std::size_t edit_distance(std::u32string_view from, std::u32string_view to) {
  std::vector<std::size_t> before_last(to.size() + 1);
  std::vector<std::size_t> last(to.size() + 1);
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (std::size_t i = 1; i <= from.size(); ++i) {
    before_last.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t substitution = from[i - 1] == to[j - 1] ? 0 : 1;
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + substitution});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], before_last[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  // Every line and cell of a log passes through here, and nearly all have only plain spaces.
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  const auto is_visible = [](char character) { return character > ' ' && character <= '~'; };
  if (text.empty() || (is_visible(text.front()) && is_visible(text.back()))) return text;
  for (std::size_t before = 0; before != text.size();) {
    text.remove_prefix(std::min(text.find_first_not_of(kAsciiSpaces), text.size()));
    text = text.substr(0, text.find_last_not_of(kAsciiSpaces) + 1);
    before = text.size();
    for (const std::string_view space : kWideSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = text.find(separator); end != std::string_view::npos;
       end = text.find(separator)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  std::size_t start = text.find_first_not_of(kAsciiSpaces);
  while (start != std::string_view::npos) {
    const std::size_t end = text.find_first_of(kAsciiSpaces, start);
    words.push_back(text.substr(start, end - start));
    start = text.find_first_not_of(kAsciiSpaces, end);
  }
  return words;
}

std::string with_single_blanks(std::string_view text) {
  std::string single;
  for (const std::string_view word : split_words(text))
    (single += single.empty() ? "" : " ") += word;
  return single;
}

std::string composed(std::string_view text) {
  return mapped(text, UTF8PROC_COMPOSE);
}

std::string lower_case(std::string_view text) {
  const bool is_ascii = std::ranges::all_of(
      text, [](char each) { return (static_cast<unsigned char>(each) & 0x80U) == 0; });
  std::string folded = is_ascii
                           ? std::string(text)
                           : mapped(text, utf8proc_option_t(UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD));
  for (char& character : folded) {
    if (character >= 'A' && character <= 'Z') character += 'a' - 'A';
  }
  return folded;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kMostCharacters = 80;
  std::u32string shown = to_code_points(printable(text.substr(0, 4 * (kMostCharacters + 1))));
  std::ranges::replace(shown, U'\n', U' ');
  if (shown.size() > kMostCharacters) shown = shown.substr(0, kMostCharacters) + U"...";
  return "'" + from_code_points(shown) + "'";
}

std::string listed(std::span<const std::string> items, std::size_t most) {
  if (items.empty()) return "none";
  if (items.size() == 1) return items.front();
  if (items.size() > most) {
    return fmt::format("{} and {} more", fmt::join(items.first(most), ", "), items.size() - most);
  }
  return fmt::format("{} and {}", fmt::join(items.first(items.size() - 1), ", "), items.back());
}

std::string as_sentence(std::string text) {
  if (text.empty()) return text;
  if (text.front() >= 'a' && text.front() <= 'z') text.front() += 'A' - 'a';
  return text.ends_with('.') || text.ends_with('?') ? text : text + '.';
}

std::string counted(long long count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string did_you_mean(std::string_view word, std::span<const std::string> candidates) {
  const auto nearest = nearest_word(word, candidates);
  return nearest ? fmt::format("did you mean {}?", in_quotes(*nearest))
                 : fmt::format("the choices are {}", listed(candidates, 20));
}

std::optional<std::string> nearest_word(std::string_view word,
                                        std::span<const std::string> candidates) {
  // The distance is quadratic in the length, and no name is this long.
  constexpr std::size_t kLongest = 256;
  const std::u32string wanted = to_code_points(lower_case(word.substr(0, kLongest)));
  std::optional<std::string> nearest;
  std::size_t least = kLongest;
  for (const std::string& candidate : candidates) {
    const std::u32string other = to_code_points(lower_case(candidate.substr(0, kLongest)));
    const std::size_t distance = edit_distance(wanted, other);
    // One slip in three letters still leaves a word recognizable, and so does a cut-off end.
    const bool is_slip = 3 * distance <= std::max(wanted.size(), other.size());
    const std::size_t shorter = std::min(wanted.size(), other.size());
    const auto shared =
        static_cast<std::size_t>(std::ranges::mismatch(wanted, other).in1 - wanted.begin());
    const bool is_cut = shared >= 3 && 5 * shared >= 4 * shorter;
    if ((is_slip || is_cut) && distance < least) {
      nearest = candidate;
      least = distance;
    }
  }
  return nearest;
}

}  // namespace sextant
