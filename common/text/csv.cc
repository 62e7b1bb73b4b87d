#include "common/text/csv.h"

#include <fmt/ranges.h>

#include "common/text/strings.h"

namespace sextant {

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
