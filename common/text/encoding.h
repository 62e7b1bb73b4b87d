// Bytes from users and their programs, made into UTF-8 that is safe to send and to show.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace sextant {

enum class Encoding : std::uint8_t {
  /// UTF-8 wherever the bytes are valid as such, and elsewhere Windows-1252.
  kBytes,
  kUtf16Little,
  kUtf16Big,
  kUtf32Little,
  kUtf32Big,
};

/// Judges by the places of zero bytes. A byte-order mark is neither needed nor enough: stray bytes
/// at the start of a log can look like one.
[[nodiscard]] Encoding detect_encoding(std::string_view start_of_file);

/// Turns the consecutive pieces of a file into UTF-8 with no byte-order mark and "\n" line ends.
class TextDecoder {
 public:
  explicit TextDecoder(Encoding encoding) : encoding_(encoding) {}

  /// A character that the piece cuts is held back for the next, unless this is the last.
  [[nodiscard]] std::string decode(std::string_view piece, bool is_last);

 private:
  void unify_line_ends(std::string& text);

  Encoding encoding_;
  std::string held_back_;
  bool at_start_ = true;
  bool after_carriage_return_ = false;
};

/// A whole text file, as TextDecoder gives it.
[[nodiscard]] std::string decode_text(std::string_view bytes);

[[nodiscard]] bool is_utf8(std::string_view bytes);

/// Bytes that are not UTF-8 are read as Windows-1252, which extends Latin-1.
[[nodiscard]] std::string to_utf8(std::string_view bytes);

/// The code points of to_utf8(bytes), and back.
[[nodiscard]] std::u32string to_code_points(std::string_view bytes);
[[nodiscard]] std::string from_code_points(std::u32string_view code_points);

/// UTF-8 in which control characters other than tab and newline cannot act on a terminal.
[[nodiscard]] std::string printable(std::string_view bytes);

/// The line without colours and the other control codes that a terminal would not show. If it has
/// any, the result is kept in `storage`.
[[nodiscard]] std::string_view as_a_terminal_shows(std::string_view line, std::string& storage);

}  // namespace sextant
