// Bytes from users and their programs, made into UTF-8 that is safe to send and to show.
#pragma once

#include <string>
#include <string_view>

namespace sextant {

[[nodiscard]] bool is_utf8(std::string_view bytes);

/// Bytes that are not UTF-8 are read as Windows-1252, which extends Latin-1.
[[nodiscard]] std::string to_utf8(std::string_view bytes);

/// A whole text file in UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark,
/// as UTF-8 whose lines end in "\n".
[[nodiscard]] std::string decode_text(std::string_view bytes);

/// UTF-8 in which control characters other than tab and newline cannot act on a terminal.
[[nodiscard]] std::string printable(std::string_view bytes);

}  // namespace sextant
