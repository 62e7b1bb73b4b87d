// Cells of the CSV files that Sextant writes.
#pragma once

#include <string>
#include <string_view>

namespace sextant {

/// Text as a cell of a comma-separated file, in which no spreadsheet takes it for a formula.
[[nodiscard]] std::string csv_text_cell(std::string_view text);

}  // namespace sextant
