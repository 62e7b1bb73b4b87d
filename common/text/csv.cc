#include "common/text/csv.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/text/strings.h"

namespace sextant {
namespace {

void skip_padding(std::string_view& text, char delimiter) {
  const std::string_view padding = delimiter == '\t' ? " " : " \t";
  text.remove_prefix(std::min(text.find_first_not_of(padding), text.size()));
}

/// Takes a quoted part, in which "" stands for one quote. False if it is never closed.
bool take_quoted(std::string_view& text, std::string& cell) {
  for (text.remove_prefix(1);; text.remove_prefix(1)) {
    const std::size_t quote = text.find('"');
    cell += text.substr(0, quote);
    if (quote == std::string_view::npos) {
      text = {};
      return false;
    }
    text.remove_prefix(quote + 1);
    if (!text.starts_with('"')) return true;
    cell += '"';
  }
}

}  // namespace

CsvRow take_csv_row(std::string_view& text, char delimiter, std::size_t& line) {
  CsvRow row{.line = ++line};
  const std::string ends = delimiter == kBlanks ? " \t\n" : std::string{delimiter, '\n'};
  for (bool has_more = true; has_more;) {
    skip_padding(text, delimiter);
    const bool is_quoted = text.starts_with('"');
    std::string cell;
    if (is_quoted) row.has_open_quote = !take_quoted(text, cell);
    line += static_cast<std::size_t>(std::ranges::count(cell, '\n'));
    const std::size_t end = std::min(text.find_first_of(ends), text.size());
    cell += text.substr(0, end);
    if (delimiter != kBlanks || is_quoted || !cell.empty()) row.cells.emplace_back(trim(cell));
    has_more = end < text.size() && text[end] != '\n';
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return row;
}

std::vector<std::string> split_cells(std::string_view line, char delimiter) {
  std::size_t lines = 0;
  return take_csv_row(line, delimiter, lines).cells;
}

std::string csv_text_cell(std::string_view text) {
  std::string cell(text);
  const std::string_view visible = trim(text);
  if (!visible.empty() && std::string_view("=+-@").find(visible[0]) != std::string_view::npos) {
    cell.insert(0, "'");
  }
  // Semicolons and tabs too: where they are the delimiter, a formula could follow one.
  if (cell.find_first_of(",;\t\"\r\n") == std::string::npos) return cell;
  return fmt::format("\"{}\"", fmt::join(split(cell, '"'), "\"\""));
}

}  // namespace sextant
