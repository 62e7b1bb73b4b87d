// Whether a line can be the first row of a table, and which of the lines above would be its
// heading.
#pragma once

#include <optional>
#include <string_view>

#include "common/table/text_table.h"

namespace sextant {

struct FirstRow {
  std::string_view text;
  const TextAbove& above;
  const TableQuery& query;
  /// Whether an earlier table has been found.
  bool follows_table;

  /// None unless the heading has a name for each cell.
  [[nodiscard]] std::optional<TextTable> under(const LineAbove& heading) const;
  [[nodiscard]] std::optional<TextTable> under_any_heading() const;
  /// The table of the sought heading, although the row does not fit it. Its rows are damaged.
  [[nodiscard]] std::optional<TextTable> under_heading_that_does_not_fit() const;
  [[nodiscard]] std::optional<TextTable> without_heading() const;
};

}  // namespace sextant
