// Rows of cells, as spreadsheets and simulators write them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sextant {

/// The delimiter of a table whose cells are set apart by any run of spaces and tabs.
inline constexpr char kBlanks = ' ';

struct CsvRow {
  /// Where the row begins, from 1.
  std::size_t line = 0;
  /// Unquoted and trimmed.
  std::vector<std::string> cells;
  /// A quote was opened and never closed, so the last cell holds the rest of the text.
  bool has_open_quote = false;
};

/// Takes the first row off the text, whose lines end in "\n". `line` counts the lines taken.
[[nodiscard]] CsvRow take_csv_row(std::string_view& text, char delimiter, std::size_t& line);

/// The cells of one line.
[[nodiscard]] std::vector<std::string> split_cells(std::string_view line, char delimiter);

/// Text as a cell of a comma-separated file, in which no spreadsheet takes it for a formula.
[[nodiscard]] std::string csv_text_cell(std::string_view text);

}  // namespace sextant
