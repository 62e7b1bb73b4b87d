// Finds a table's separator and headings, once, from its first row and the line above that.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/table/alignment.h"

namespace sextant {

struct Layout {
  char separator = kBlanks;
  std::size_t width = 0;
  /// Less than the width if the first row's last cells are empty. Other rows may leave those out.
  std::size_t least_width = 0;
  /// One for each column, or none. The numbers of a vector may share one.
  std::vector<std::string> headings;
  Alignment alignment;
  /// The heading has the rows' separator and a name for each cell, so a shorter row has left out
  /// empty cells at its end.
  bool allows_short_rows = false;

  [[nodiscard]] bool begins_as(const Layout& other) const {
    return !headings.empty() && !other.headings.empty() && !headings[0].empty() &&
           headings[0] == other.headings[0];
  }
  /// The column that a row's index would be in: the first that has a name.
  [[nodiscard]] std::size_t index_column() const;
};

/// What the user has said about the table.
struct LayoutHints {
  std::optional<char> separator;
  /// A heading that is known to be one, although it may have blanks.
  std::string heading;
};

/// None if no way to split the two lines gives each cell of the row a heading, by count or by
/// position. In a comment, blanks must stand in place of the mark.
[[nodiscard]] std::optional<Layout> layout_under(std::string_view heading, bool is_comment,
                                                 std::string_view row, const LayoutHints& hints);

/// For a row that has no heading.
[[nodiscard]] Layout layout_of_row(std::string_view row, const LayoutHints& hints);

/// For a heading under which no row fits.
[[nodiscard]] Layout layout_of_heading(std::string_view heading, const LayoutHints& hints);

}  // namespace sextant
