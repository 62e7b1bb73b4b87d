#include "worker/simulator/tables.h"

#include <fmt/core.h>
#include <re2/re2.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "text/csv.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace sextant {
namespace {

using Cells = std::vector<std::string>;

struct TableLayout {
  char delimiter = kBlanks;
  std::size_t width = 0;
  std::size_t column = 0;
  /// The heading stands twice, so it names no one column.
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

/// Tells a table's rows from the lines between and after them.
class TableRows {
 public:
  explicit TableRows(const TableLayout& layout) : layout_(layout) {}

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
    const bool has_label = !cells.front().empty() && !looks_like_number(cells.front());
    // Such as "mean 0.5 0.7" or "Elapsed time 12", among rows that begin with a number.
    if (has_label && has_rows_ && !rows_have_labels_) return std::nullopt;
    if (cells.size() != layout_.width) {
      if (2 * numbers <= cells.size() || cells.size() == width_of_later_heading_)
        return std::nullopt;
      return doubt(fmt::format("the row has {} where the table has {}",
                               counted(std::ssize(cells), "cell"), layout_.width));
    }
    if (layout_.is_ambiguous) return doubt("two columns have this heading");
    if (cells.size() == width_of_later_heading_)
      return doubt("the row may belong to a second table");
    has_rows_ = true;
    rows_have_labels_ = has_label;
    return read_cell_number(cells[layout_.column]);
  }

 private:
  static ReadNumber doubt(const std::string& cause) {
    return {.problem = cause + "; mend the file, or read this output with a `pattern`"};
  }

  TableLayout layout_;
  bool has_rows_ = false;
  bool rows_have_labels_ = false;
  /// Of the latest line of words below the first row, which may head another table.
  std::size_t width_of_later_heading_ = 0;
};

}  // namespace

void read_column(const ResultFile& file, const Column& column, const TakeReading& take) {
  std::optional<TableRows> rows;
  for_each_line(file.path, [&](std::string_view line, std::size_t number) {
    if (const auto* heading = std::get_if<std::string>(&column)) {
      if (const auto layout = layout_under_heading(line, *heading)) {
        rows.emplace(*layout);
        return;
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
