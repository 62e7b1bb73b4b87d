// Reads cells by their position in the line, where a table's columns are aligned by blanks.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/table/cells.h"

namespace sextant {

/// Where each column stands. It is empty if the table is not aligned.
using Alignment = std::vector<Span>;

/// Empty unless the row's cells are padded to widths of their own.
[[nodiscard]] Alignment alignment_of(const Cells& row);

/// As in a row that was printed without a format, where a cell is under a name only by chance.
[[nodiscard]] bool has_equal_gaps(const Cells& cells);

/// The column of each cell. A cell that stands in no column, in several, or in that of the cell
/// before it has none.
[[nodiscard]] std::vector<std::optional<std::size_t>> columns_of(const Cells& row,
                                                                 const Alignment& alignment);

/// Whether the row leaves both the first and the last name of the heading without a cell. Its count
/// can then be right only by chance.
[[nodiscard]] bool stands_within(const Cells& row, std::string_view heading);

struct AlignedHeading {
  /// One for each column. A cell with nothing above it has an empty name.
  std::vector<std::string> names;
  Alignment alignment;
  /// So many cells have their names that position counts for more than number.
  bool is_certain = false;
};

/// None unless the heading is padded, and most cells have a name of their own above them.
[[nodiscard]] std::optional<AlignedHeading> align_heading(std::string_view heading,
                                                          const Cells& row);

/// For each column, the name in this line that stands above it and above no other, or nothing.
[[nodiscard]] std::vector<std::string> names_above(std::string_view line,
                                                   const Alignment& alignment);

}  // namespace sextant
