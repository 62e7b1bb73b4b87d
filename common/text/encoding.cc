#include "common/text/encoding.h"

#include <re2/re2.h>
#include <utf8.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <iterator>

namespace sextant {
namespace {

constexpr char32_t kReplacement = U'\uFFFD';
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

/// The first character, read as UTF-8 if it is valid as such and else as one Windows-1252 byte.
Character first_of_bytes(std::string_view bytes) {
  utf8proc_int32_t code = 0;
  const utf8proc_ssize_t length = utf8proc_iterate(
      reinterpret_cast<const utf8proc_uint8_t*>(bytes.data()), std::ssize(bytes), &code);
  if (length > 0) return {static_cast<char32_t>(code), static_cast<std::size_t>(length)};
  const char32_t stray = byte_at(bytes, 0);
  return {stray < 0xA0 ? kWindows1252[stray - 0x80] : stray, 1};
}

/// The replacement character if the two units of UTF-16 are no pair of surrogates.
Character from_surrogates(char32_t high, char32_t low) {
  const std::array units = {static_cast<char16_t>(high), static_cast<char16_t>(low)};
  try {
    std::string text;
    utf8::utf16to8(units.begin(), units.end(), std::back_inserter(text));
    return {first_of_bytes(text).code, sizeof units};
  } catch (const utf8::exception&) {
    return {kReplacement, sizeof units[0]};
  }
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
  if (utf8proc_codepoint_valid(static_cast<utf8proc_int32_t>(first))) return {first, width};
  if (is_utf16 && bytes.size() >= 2 * width) return from_surrogates(first, unit(width));
  return {kReplacement, width};
}

void append_utf8(std::string& text, char32_t code) {
  utf8::unchecked::append(code, std::back_inserter(text));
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

std::string_view as_a_terminal_shows(std::string_view line, std::string& storage) {
  const bool begins_with_code = !line.empty() && (byte_at(line, 0) < '\t' || line[0] == '\x7F');
  if (!begins_with_code && line.find('\x1B') == std::string_view::npos) return line;
  static const RE2 kInvisible(R"(\x1B\[[0-9;?]*[A-Za-z]|^[\x00-\x08\x7F]+)");
  storage = line;
  RE2::GlobalReplace(&storage, kInvisible, "");
  return storage;
}

}  // namespace sextant
