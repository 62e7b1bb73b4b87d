#include "common/simulator/tables.h"

#include <fmt/core.h>
#include <re2/re2.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "common/text/csv.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"

namespace sextant {
namespace {

using Cells = std::vector<std::string>;

struct TableLayout {
  char delimiter = kBlanks;
  std::size_t width = 0;
  std::size_t column = 0;
  /// The heading stands in two places, so it names no one column.
  bool is_ambiguous = false;
};

bool is_comment(std::string_view line) {
  return line.starts_with('#') || line.starts_with('%');
}

std::size_t numbers_among(const Cells& cells) {
  return static_cast<std::size_t>(std::ranges::count_if(cells, looks_like_number));
}

/// Without the empty cells that trailing delimiters make.
Cells filled_cells(std::string_view line, char delimiter) {
  Cells cells = split_cells(line, delimiter);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::optional<TableLayout> layout_under_heading(std::string_view line, const std::string& heading) {
  const std::string folded = lower_case(heading);
  if (lower_case(line).find(folded) == std::string::npos) return std::nullopt;
  if (is_comment(trim(line))) line = trim(trim(line).substr(1));
  for (const char delimiter : {';', ',', '\t', kBlanks}) {
    Cells cells = filled_cells(line, delimiter);
    std::string wanted = heading;
    if (std::ranges::count(cells, heading) == 0) {
      std::ranges::transform(cells, cells.begin(), lower_case);
      wanted = folded;
    }
    const auto found = std::ranges::find(cells, wanted);
    if (found == cells.end()) continue;
    // "drag = 3" and "drag 3 N" mention the heading, but head no table.
    if (found + 1 != cells.end() && (found[1] == "=" || looks_like_number(found[1]))) break;
    return TableLayout{.delimiter = delimiter,
                       .width = cells.size(),
                       .column = static_cast<std::size_t>(found - cells.begin()),
                       .is_ambiguous = std::ranges::count(cells, wanted) > 1};
  }
  return std::nullopt;
}

std::optional<TableLayout> layout_of_row(std::string_view line, std::size_t column) {
  // In "1,5 2,5" the commas are decimal ones.
  static const RE2 kNumbersApart(R"(\d\s+[-+]?\d)");
  char delimiter = kBlanks;
  if (line.find(';') != std::string_view::npos) {
    delimiter = ';';
  } else if (line.find(',') != std::string_view::npos && !RE2::PartialMatch(line, kNumbersApart)) {
    delimiter = ',';
  }
  const Cells cells = filled_cells(line, delimiter);
  // Prose has numbers too, but not in most of its words.
  const bool is_row = 2 * numbers_among(cells) + (delimiter == kBlanks ? 0 : 1) > cells.size();
  if (!is_row || column >= cells.size()) return std::nullopt;
  return TableLayout{.delimiter = delimiter, .width = cells.size(), .column = column};
}

/// Asterisks are no label, but a count that has outgrown its field.
bool begins_with_label(const Cells& cells) {
  return cells.front().find_first_not_of('*') != std::string::npos &&
         !looks_like_number(cells.front());
}

/// Tells a table's rows from the lines between and after them.
class TableRows {
 public:
  explicit TableRows(const TableLayout& layout) : layout_(layout) {}

  /// For a line that has the heading again. Before the rows, the earlier one was a title.
  void restart(TableLayout layout) {
    const bool has_moved = layout.width != layout_.width || layout.column != layout_.column;
    layout.is_ambiguous |= has_numbered_rows_ && (has_moved || layout_.is_ambiguous);
    layout_ = layout;
    width_of_later_heading_ = 0;
  }

  /// Nothing if the line is no row of this table.
  std::optional<ReadNumber> cell_of(std::string_view line) {
    Cells cells = filled_cells(line, layout_.delimiter);
    const std::size_t numbers = numbers_among(cells);
    if (numbers == 0) {
      if (has_rows_ && cells.size() > 1) width_of_later_heading_ = cells.size();
      return std::nullopt;
    }
    if (cells.size() < layout_.width &&
        split_cells(line, layout_.delimiter).size() >= layout_.width) {
      cells.resize(layout_.width);
    }
    if (is_remark(cells, numbers)) return std::nullopt;
    if (cells.size() == width_of_later_heading_) {
      if (cells.size() != layout_.width) return std::nullopt;
      return doubt("the row may belong to a second table");
    }
    if (cells.size() != layout_.width) {
      return doubt(fmt::format("the row has {} where the table has {}",
                               counted(std::ssize(cells), "cell"), layout_.width));
    }
    if (layout_.is_ambiguous) return doubt("two columns have this heading");
    has_rows_ = true;
    has_numbered_rows_ = !begins_with_label(cells);
    return read_cell_number(cells[layout_.column]);
  }

 private:
  /// Such as "mean 0.5 0.7" or "Elapsed time 12 s". A whole row behind a mark is none.
  [[nodiscard]] bool is_remark(const Cells& cells, std::size_t numbers) const {
    if (numbers == layout_.width && cells.size() == numbers + 1) return false;
    const bool is_mostly_words = 2 * numbers <= cells.size();
    if (cells.front().starts_with('*') && is_mostly_words) return true;
    if (has_numbered_rows_) return begins_with_label(cells);
    return is_mostly_words && cells.size() != layout_.width;
  }

  static ReadNumber doubt(const std::string& cause) {
    return {.problem = cause + "; mend the file, or read this output with a `pattern`"};
  }

  TableLayout layout_;
  bool has_rows_ = false;
  /// The rows begin with a number, so a line that does not is something else.
  bool has_numbered_rows_ = false;
  /// Of the latest line of words below the first row, which may head another table.
  std::size_t width_of_later_heading_ = 0;
};

}  // namespace

void read_column(const ResultFile& file, const Column& column, const TakeReading& take) {
  std::optional<TableRows> rows;
  for_each_line(file.path, [&](std::string_view line, std::size_t number) {
    if (const auto* heading = std::get_if<std::string>(&column)) {
      if (const auto layout = layout_under_heading(line, *heading)) {
        if (!rows) rows.emplace(*layout);
        return rows->restart(*layout);
      }
    }
    if (is_comment(trim(line))) return;
    if (const auto* position = std::get_if<std::size_t>(&column); position != nullptr && !rows) {
      if (const auto layout = layout_of_row(line, *position)) rows.emplace(*layout);
    }
    if (!rows) return;
    if (auto cell = rows->cell_of(line)) take({std::move(*cell), file.place(number)});
  });
}

}  // namespace sextant
