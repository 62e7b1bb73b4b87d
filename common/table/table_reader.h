// Finds the tables in text of any length, and tells their rows from all other lines.
//
// A table is a heading, which may be missing, and the rows that belong to it. Its separator and its
// width are found at its first row. It goes on past comments, warnings and a repeated heading, and
// ends where another table begins.
#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "common/table/first_row.h"
#include "common/table/records.h"
#include "common/table/row_pattern.h"
#include "common/table/text_above.h"
#include "common/table/text_table.h"

namespace sextant {

struct TableRow {
  const TextTable& table;
  const TextLine& line;
  std::size_t file;
  const Cells& cells;
  /// Never kText. Only with kRow and kMayBeCutShort is there a cell for each column.
  RowFit fit;

  /// What is wrong with a damaged row, for a message.
  [[nodiscard]] std::string damage() const;
};

class TableReader {
 public:
  using TakeRow = std::function<void(const TableRow&)>;
  using TakeText = std::function<void(const TextLine&)>;

  /// `take_text` is given each line that is neither a row nor blank.
  TableReader(TableQuery query, TakeRow take_row, TakeText take_text = {});
  TableReader(const TableReader&) = delete;
  TableReader& operator=(const TableReader&) = delete;
  ~TableReader() = default;

  void read(const TextLine& line);
  /// Call it after each file. The next file goes on where this one ends.
  void end_file();

 private:
  struct OpenTable {
    TextTable table;
    RowPattern pattern;
    /// The reader's own counts at its last row.
    Gap lines_before;
  };

  void read_record(const TextLine& line);
  void read_text(const TextLine& line);
  /// False if the line is no row.
  bool read_row(const TextLine& line);
  bool read_row_without_heading(const TextLine& line);
  bool read_damaged_row(const TextLine& line, RowFit fit);
  /// For a line that fits the current table, after text that is no heading.
  void read_row_after_text(const TextLine& line);
  /// Makes an earlier table the current one, if the line fits it.
  bool return_to_earlier_table(const TextLine& line);

  // In these, `fit` and `cells_` say how the line would fit the current table.
  [[nodiscard]] bool is_under_repeated_heading(RowFit fit) const;
  [[nodiscard]] bool is_on_next_page(RowFit fit) const;
  [[nodiscard]] bool is_under_other_title() const;
  [[nodiscard]] bool has_first_row_lacked_a_cell() const;
  /// The new table that the line begins, if one of the lines above is its heading.
  std::optional<TextTable> table_under_heading(const TextLine& line, RowFit fit);

  [[nodiscard]] bool may_begin_table(std::string_view text) const;
  [[nodiscard]] FirstRow as_first_row(const TextLine& line) const;
  [[nodiscard]] Gap gap_since(const OpenTable& open) const;
  RowFit fit_of(const TextLine& line, const OpenTable& open);
  void begin(TextTable table, const TextLine& first_row);
  void emit(const TextLine& line, RowFit fit);

  TableQuery query_;
  TakeRow take_row_;
  TakeText take_text_;
  RecordJoiner joiner_;
  /// The current table comes first. Those before it may go on after it.
  std::deque<OpenTable> tables_;
  TextAbove above_;
  Cells cells_;
  Gap lines_so_far_;
  std::size_t file_ = 0;
  std::size_t table_count_ = 0;
  bool has_numbered_table_ = false;
  bool has_seen_title_ = false;
};

}  // namespace sextant
