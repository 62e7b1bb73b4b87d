// Small operations on UTF-8 text. None depends on the locale.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sextant {

[[nodiscard]] constexpr bool is_digit(char character) {
  return character >= '0' && character <= '9';
}

[[nodiscard]] constexpr bool is_ascii_letter(char character) {
  return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

/// Without white space at either end, the no-break and zero-width kinds included.
[[nodiscard]] std::string_view trim(std::string_view text);

[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);

[[nodiscard]] std::vector<std::string_view> split_words(std::string_view text);

[[nodiscard]] std::string with_single_blanks(std::string_view text);

/// With a letter and its accent as one character (NFC), so that names which look equal are.
[[nodiscard]] std::string composed(std::string_view text);

/// Composed, and with its letter case folded for comparing.
[[nodiscard]] std::string lower_case(std::string_view text);

/// For a message: in quotes, printable, on one line, and cut if it is long.
[[nodiscard]] std::string in_quotes(std::string_view text);

/// For a message: "a, b and c", or "a, b and 12 more".
[[nodiscard]] std::string listed(std::span<const std::string> items, std::size_t most = 12);

/// With a capital letter and a full stop.
[[nodiscard]] std::string as_sentence(std::string text);

/// "1 round", "2 rounds".
[[nodiscard]] std::string counted(long long count, std::string_view noun);

/// The candidate that the word may be a slip for, in spelling or in case.
[[nodiscard]] std::optional<std::string> nearest_word(std::string_view word,
                                                      std::span<const std::string> candidates);

/// For a message: the nearest candidate if there is one, else all of them.
[[nodiscard]] std::string did_you_mean(std::string_view word,
                                       std::span<const std::string> candidates);

}  // namespace sextant
