#include "common/text/encoding.h"

#include <algorithm>
#include <array>

namespace sextant {
namespace {

constexpr char32_t kReplacement = U'\uFFFD';
constexpr char32_t kLastCodePoint = 0x10FFFF;
constexpr char32_t kFirstHighSurrogate = 0xD800;
constexpr char32_t kFirstLowSurrogate = 0xDC00;
constexpr char32_t kLastSurrogate = 0xDFFF;
constexpr std::size_t kLongestSequence = 4;

/// The bytes 0x80 to 0x9F, where Windows-1252 departs from Latin-1.
constexpr std::u32string_view kWindows1252 =
    U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";

struct Character {
  char32_t code = 0;
  std::size_t bytes = 0;
};

char32_t byte_at(std::string_view bytes, std::size_t index) {
  return static_cast<unsigned char>(bytes[index]);
}

bool is_scalar_value(char32_t code) {
  return code <= kLastCodePoint && (code < kFirstHighSurrogate || code > kLastSurrogate);
}

/// The first character, read as UTF-8 if it is valid as such and else as one Windows-1252 byte.
Character first_of_bytes(std::string_view bytes) {
  const char32_t lead = byte_at(bytes, 0);
  if (lead < 0x80) return {lead, 1};
  const Character stray{lead < 0xA0 ? kWindows1252[lead - 0x80] : lead, 1};
  const std::size_t length = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  if (lead < 0xC0 || lead > 0xF4 || bytes.size() < length) return stray;
  char32_t code = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte_at(bytes, i) & 0xC0U) != 0x80) return stray;
    code = (code << 6U) | (byte_at(bytes, i) & 0x3FU);
  }
  constexpr std::array<char32_t, 3> kSmallestOfLength = {0x80, 0x800, 0x10000};
  if (code < kSmallestOfLength.at(length - 2) || !is_scalar_value(code)) return stray;
  return {code, length};
}

Character first_of_wide(std::string_view bytes, Encoding encoding) {
  const bool is_utf16 = encoding == Encoding::kUtf16Little || encoding == Encoding::kUtf16Big;
  const bool is_big = encoding == Encoding::kUtf16Big || encoding == Encoding::kUtf32Big;
  const std::size_t width = is_utf16 ? 2 : 4;
  if (bytes.size() < width) return {kReplacement, bytes.size()};
  const auto unit = [&](std::size_t offset) {
    char32_t value = 0;
    for (std::size_t i = 0; i < width; ++i) {
      value = (value << 8U) | byte_at(bytes, offset + (is_big ? i : width - 1 - i));
    }
    return value;
  };
  const char32_t first = unit(0);
  if (is_scalar_value(first)) return {first, width};
  if (is_utf16 && first < kFirstLowSurrogate && bytes.size() >= kLongestSequence) {
    const char32_t second = unit(2);
    if (second >= kFirstLowSurrogate && second <= kLastSurrogate) {
      return {0x10000 + ((first - kFirstHighSurrogate) << 10U) + (second - kFirstLowSurrogate), 4};
    }
  }
  return {kReplacement, width};
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned followers = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
  text += static_cast<char>((0xFF80U >> followers) | (code >> (6 * followers)));
  for (unsigned i = followers; i-- > 0;) {
    text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
  }
}

/// Converts characters from the front of `bytes` until no more than `keep` bytes are left.
std::string convert(std::string_view& bytes, Encoding encoding, std::size_t keep) {
  std::string text;
  text.reserve(bytes.size());
  while (bytes.size() > keep) {
    if (encoding == Encoding::kBytes) {
      // Logs can be gigabytes of ASCII, which is copied in runs.
      std::size_t run = 0;
      while (run < bytes.size() && byte_at(bytes, run) < 0x80) ++run;
      text += bytes.substr(0, run);
      bytes.remove_prefix(run);
      if (bytes.size() <= keep) break;
    }
    const Character character =
        encoding == Encoding::kBytes ? first_of_bytes(bytes) : first_of_wide(bytes, encoding);
    append_utf8(text, character.code);
    bytes.remove_prefix(character.bytes);
  }
  return text;
}

}  // namespace

Encoding detect_encoding(std::string_view start_of_file) {
  const std::string_view sample = start_of_file.substr(0, 4096);
  const std::size_t groups = sample.size() / 4;
  std::array<std::size_t, 4> zeros{};
  for (std::size_t i = 0; i < 4 * groups; ++i) zeros.at(i % 4) += sample[i] == '\0' ? 1U : 0U;
  // Digits, punctuation and line ends make up a third of such files in any script.
  const auto often = [&](std::size_t place) { return 3 * zeros.at(place) > groups; };
  const auto seldom = [&](std::size_t place) { return 8 * zeros.at(place) <= groups; };
  if (seldom(0) && often(1) && often(2) && often(3)) return Encoding::kUtf32Little;
  if (often(0) && often(1) && often(2) && seldom(3)) return Encoding::kUtf32Big;
  if (seldom(0) && often(1) && seldom(2) && often(3)) return Encoding::kUtf16Little;
  if (often(0) && seldom(1) && often(2) && seldom(3)) return Encoding::kUtf16Big;
  return Encoding::kBytes;
}

std::string TextDecoder::decode(std::string_view piece, bool is_last) {
  held_back_ += piece;
  std::string_view rest = held_back_;
  std::string text = convert(rest, encoding_, is_last ? 0 : kLongestSequence - 1);
  held_back_.erase(0, held_back_.size() - rest.size());
  if (at_start_) {
    constexpr std::string_view kByteOrderMark = "\uFEFF";
    while (text.starts_with(kByteOrderMark)) text.erase(0, kByteOrderMark.size());
    at_start_ = text.empty();
  }
  unify_line_ends(text);
  return text;
}

void TextDecoder::unify_line_ends(std::string& text) {
  if (!after_carriage_return_ && text.find('\r') == std::string::npos) return;
  std::size_t length = 0;
  for (const char character : text) {
    if (character != '\n' || !after_carriage_return_) {
      text[length++] = character == '\r' ? '\n' : character;
    }
    after_carriage_return_ = character == '\r';
  }
  text.resize(length);
}

std::string decode_text(std::string_view bytes) {
  return TextDecoder(detect_encoding(bytes)).decode(bytes, true);
}

bool is_utf8(std::string_view bytes) {
  return to_utf8(bytes) == bytes;
}

std::string to_utf8(std::string_view bytes) {
  return convert(bytes, Encoding::kBytes, 0);
}

std::u32string to_code_points(std::string_view bytes) {
  std::u32string code_points;
  while (!bytes.empty()) {
    const Character character = first_of_bytes(bytes);
    code_points += character.code;
    bytes.remove_prefix(character.bytes);
  }
  return code_points;
}

std::string from_code_points(std::u32string_view code_points) {
  std::string text;
  for (const char32_t code : code_points) append_utf8(text, code);
  return text;
}

std::string printable(std::string_view bytes) {
  std::u32string text = to_code_points(bytes);
  std::erase(text, U'\r');
  const auto acts_on_terminal = [](char32_t code) {
    return (code < U' ' && code != U'\t' && code != U'\n') || (code >= 0x7F && code < 0xA0);
  };
  std::ranges::replace_if(text, acts_on_terminal, kReplacement);
  return from_code_points(text);
}

}  // namespace sextant
