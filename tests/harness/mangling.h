// Samples as other programs would save them, and as accidents would leave them.
#pragma once

#include <array>
#include <cstddef>
#include <random>
#include <string>
#include <string_view>

#include "common/text/encoding.h"

namespace sextant {

inline std::string with_crlf(std::string_view text) {
  std::string converted;
  for (const char character : text)
    converted += character == '\n' ? "\r\n" : std::string{character};
  return converted;
}

/// With a byte-order mark. For text within the Basic Multilingual Plane.
inline std::string as_utf16(std::string_view text, bool is_big_endian = false) {
  std::string bytes;
  for (const char32_t code : U"\uFEFF" + to_code_points(text)) {
    const auto low = static_cast<char>(code & 0xFFU);
    const auto high = static_cast<char>(code >> 8U);
    bytes += is_big_endian ? std::string{high, low} : std::string{low, high};
  }
  return bytes;
}

/// A few random edits of the sample. The sequence is seeded, and goes on from test to test, so
/// --gtest_repeat fuzzes further.
inline std::string mutated(std::string text) {
  static std::mt19937 random(2718);
  constexpr std::array<std::string_view, 26> kPieces = {
      "{{", "}}",   "[",   "]",     "{",
      "}",  "\"",   "'",   "\\",    "\n",
      "\r", ",",    ";",   "=",     ".",
      ":",  "-",    "(",   " ",     "#",
      "λ",  "\xFF", "nan", "1e999", "9999999999999999999",
      "/*"};
  const auto below = [](std::size_t end) { return random() % end; };
  for (std::size_t edits = 1 + below(3); edits > 0; --edits) {
    const std::size_t place = below(text.size() + 1);
    const std::size_t kind = below(8);
    if (kind < 3) text.insert(place, kPieces.at(below(kPieces.size())));
    if (kind == 3) text.insert(place, 1, static_cast<char>(below(256)));
    if (kind == 4) text.insert(place, text.substr(below(text.size() + 1), below(40)));
    if (kind == 5 || kind == 6) text.erase(place, 1 + below(8));
    if (kind == 7) text.resize(place);
  }
  return text;
}

}  // namespace sextant
