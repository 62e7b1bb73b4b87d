// Text laid out for a terminal. Whatever it is given, no control character gets through.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sextant {

inline constexpr std::size_t kUsualWidth = 80;

/// Rows of cells. Where there are headings, they are the first row.
using Table = std::vector<std::vector<std::string>>;

/// The columns that UTF-8 text takes on a terminal.
[[nodiscard]] std::size_t display_width(std::string_view text);

/// On one line, and cut short with "..." if it is wider.
[[nodiscard]] std::string fitted(std::string_view text, std::size_t width);

/// Lines that are broken between words, each indented and ended. A long word stays whole, and
/// so does a `command in backticks` that fits a line, so that it can be copied.
[[nodiscard]] std::string wrapped(std::string_view text, std::size_t width, std::size_t indent = 0);

/// Aligned columns. The widest are cut until the lines fit, but never so far as to cut a number.
[[nodiscard]] std::string format_table(const Table& table, std::size_t width = kUsualWidth,
                                       std::size_t indent = 0);

/// The first column and at most `most` others, in as many blocks as the width needs. Each block
/// repeats the first column.
[[nodiscard]] std::vector<Table> blocks_of(const Table& table, std::size_t most, std::size_t width);

}  // namespace sextant
