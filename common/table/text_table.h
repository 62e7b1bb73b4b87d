// A table that was found in text, and what the reader is told to look for.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/table/layout.h"
#include "common/table/line_kinds.h"
#include "common/table/text_above.h"
#include "common/text/text_file.h"

namespace sextant {

struct TextTable {
  /// From 1, in the order in which the tables begin.
  std::size_t id = 0;
  Layout layout;
  /// Empty if it has none.
  std::string heading;
  /// The same, as it stands in the text.
  LineAbove heading_line;
  Title title;
  bool has_sought_title = false;
  /// The lines of text just above its first row, from the top. A heading may take several.
  std::vector<std::string> lines_above;
  /// The id of the table above, if the text does not show whether this is only the rest of that.
  std::optional<std::size_t> may_continue;
};

struct TableQuery {
  LayoutHints hints;
  /// Marks the lines that may have the wanted heading. Nothing is a table before the first of them.
  /// If it is not given, all tables are wanted.
  std::function<bool(const TextLine&)> is_sought;
  /// Those of the wanted title. See TableChoice.
  std::vector<std::string> phrases;
  std::function<bool(std::string_view)> is_comment = sextant::is_comment;
  /// Without a sought heading, a narrower line begins no table.
  std::size_t least_width = 1;
  /// Also takes lines for rows that are often prose, such as "run 200" under "units lj", and
  /// those with a label below a table whose rows have none.
  bool takes_labelled_lines = false;
};

}  // namespace sextant
