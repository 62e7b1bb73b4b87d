// Finds the tables in text of any length, and tells their rows from all other lines.
//
// A table is a heading, which may be missing, and the rows that belong to it. Its separator and its
// width are found at its first row. It goes on past comments, warnings and a repeated heading, and
// ends where another table begins. A line of numbers within it is never passed over: it is a row,
// or it is handed on as a damaged one.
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
  /// Never kText. Only with kRow and kMayBeCutShort is each cell in its column. Empty cells at
  /// the end may be left out.
  RowFit fit;

  /// What is wrong with a damaged row, for a message.
  [[nodiscard]] std::string damage() const;
};

class TableReader {
 public:
  using TakeRow = std::function<void(const TableRow&)>;
  using TakeText = std::function<void(const TextLine&, std::size_t)>;

  /// `take_text` is given each line that is neither a row nor blank, and the number of its file.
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
    std::size_t damaged_rows = 0;
  };

  void read_record(const TextLine& line);
  void read_text(const TextLine& line);
  /// False if the line is no row.
  bool read_row(const TextLine& line);
  /// For a line below the current table's heading, which has been printed again.
  void read_row_under_repeated_heading(const TextLine& line, RowFit fit);
  /// For a line that fits the current table, after text that is no heading.
  void read_row_after_text(const TextLine& line);
  bool read_row_of_new_table(const TextLine& line);
  /// Makes an earlier table the current one, if the line is a row of it, or a damaged one that goes
  /// on with its index.
  bool return_to_earlier_table(const TextLine& line);
  /// The new table that the line begins, if one of the lines above is its heading. `fit` and
  /// `cells_` say how the line would fit the current table.
  std::optional<TextTable> table_under_heading(const TextLine& line, RowFit fit);

  [[nodiscard]] bool is_heading_repeated() const;
  /// Whether the line has numbers, and stands just below the heading of the last wanted table. It
  /// is then a row, whatever it looks like.
  [[nodiscard]] bool is_under_wanted_heading(const TextLine& line) const;
  /// Whether a table that begins with this time takes up an earlier one, whatever stands above it.
  [[nodiscard]] bool goes_on_history(const Layout& layout, const Cell& first) const;
  [[nodiscard]] bool may_begin_table(std::string_view text) const;
  [[nodiscard]] FirstRow as_first_row(const TextLine& line) const;
  [[nodiscard]] Gap gap_since(const OpenTable& open) const;
  RowFit fit_of(const TextLine& line, const OpenTable& open);
  /// Its title is that above it, unless one is given.
  void begin(TextTable table, const TextLine& first_row, std::optional<Title> title = {});
  /// Hands on a line between the heading and the first row that seems to be a damaged row.
  void emit_line_above(const TextLine& first_row);
  /// The same for one between two rows, such as "tip 19.5". Below the last, it would be a summary.
  void emit_labelled_line_above(const TextLine& row);
  void emit_damaged_row(const TextLine& line);
  void emit(const TextLine& line, RowFit fit);

  TableQuery query_;
  TakeRow take_row_;
  TakeText take_text_;
  RecordJoiner joiner_;
  /// The current table comes first. Those before it may go on after it.
  std::deque<OpenTable> tables_;
  std::optional<TextTable> last_wanted_;
  TextAbove above_;
  Cells cells_;
  Gap lines_so_far_;
  std::size_t file_ = 0;
  std::size_t table_count_ = 0;
  bool has_numbered_table_ = false;
  TitleSearch title_search_;
};

}  // namespace sextant
