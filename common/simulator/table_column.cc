#include "common/simulator/table_column.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/simulator/table_rows.h"
#include "common/table/headings.h"
#include "common/table/summaries.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

/// A row may leave out the empty cells at its end.
std::string_view text_at(const TableRow& row, std::size_t column) {
  if (column >= row.cells.size()) return row.line.text.substr(row.line.text.size());
  return without_brackets(row.cells[column].text);
}

/// Between blanks, a number counts what can be seen, and so no empty cell.
std::size_t column_by_count(const TableRow& row, std::size_t number) {
  std::size_t column = number - 1;
  const Layout& layout = row.table.layout;
  for (std::size_t i = 0; layout.separator == kBlanks && i <= column && i < row.cells.size(); ++i)
    column += row.cells[i].kind == CellKind::kEmpty ? 1 : 0;
  return column;
}

/// For each column, its names in the lines above the table, from the top.
std::vector<HeadingNames> stacked_names(const TextTable& table) {
  std::vector<HeadingNames> stacks(table.layout.alignment.size());
  for (const std::string& line : table.lines_above) {
    const HeadingNames names = names_above(line, table.layout.alignment);
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (!names[i].empty()) stacks[i].push_back(names[i]);
    }
  }
  return stacks;
}

/// "Peak Runoff" is in the stack of "Peak", "Runoff" and "CFS".
bool is_in_stack(std::string_view name, const HeadingNames& stack) {
  HeadingNames runs;
  for (std::size_t first = 0; first < stack.size(); ++first) {
    for (std::size_t i = first; i < stack.size(); ++i)
      runs.push_back(i == first ? stack[i] : runs.back() + " " + stack[i]);
  }
  return !columns_like(name, runs).empty();
}

}  // namespace

std::optional<TableColumn> TableColumn::find(const TableRow& first, const v1::OutputSpec& output,
                                             HeadingMatch match) {
  const Layout& layout = first.table.layout;
  const std::string& name = output.column_name();
  TableColumn found(output);
  if (output.has_column_number()) {
    const std::size_t column = column_by_count(first, output.column_number());
    if (column < layout.width) found.columns_ = {column};
  } else if (match == HeadingMatch::kLoose) {
    found.columns_ = columns_like(name, layout.headings);
  } else if (match == HeadingMatch::kExact) {
    for (std::size_t i = 0; i < layout.headings.size(); ++i) {
      if (layout.headings[i] == name) found.columns_.push_back(i);
    }
  }
  if (found.columns_.empty() && match != HeadingMatch::kStacked) return std::nullopt;
  const std::vector<HeadingNames> stacks = stacked_names(first.table);
  for (std::size_t i = 0; i < stacks.size() && match == HeadingMatch::kStacked; ++i) {
    if (is_in_stack(name, stacks[i])) found.columns_.push_back(i);
  }
  if (found.columns_.empty()) return std::nullopt;
  const std::size_t column = found.index();
  if (column < layout.headings.size()) found.heading_ = layout.headings[column];
  if (match == HeadingMatch::kStacked) found.heading_ = name;
  for (const std::string& each : column < stacks.size() ? stacks[column] : HeadingNames()) {
    if (!has_phrase(found.heading_, each)) found.other_heading_ = each;
  }
  return found;
}

std::string TableColumn::in_words() const {
  const std::string name = in_quotes(heading_);
  return fmt::format("column {}{}",
                     output_->has_column_number() ? output_->column_number() : index() + 1,
                     heading_.empty() ? "" : " (" + name.substr(1, name.size() - 2) + ")");
}

bool TableColumn::is_in_place(const TableRow& row) const {
  return row.fit != RowFit::kWrongWidth && row.fit != RowFit::kMisplaced &&
         (!output_->has_column_number() ||
          column_by_count(row, output_->column_number()) == index());
}

std::string TableColumn::objection_to(const TableRow& row) const {
  constexpr std::string_view kCure = "; mend the file, or read this output with a `pattern`";
  if (row.fit != RowFit::kRow) return row.damage() + std::string(kCure);
  if (columns_.size() > 1) {
    return fmt::format(
        "two columns have this heading, with {} and {}; say which with column = {} or column = {}",
        in_quotes(text_at(row, columns_[0])), in_quotes(text_at(row, columns_[1])), columns_[0] + 1,
        columns_[1] + 1);
  }
  const Layout& layout = row.table.layout;
  if (layout.separator != kBlanks || text_at(row, index()).empty()) return {};
  if (!is_in_place(row))
    return "the row has empty cells, so its count gives another column than its position; give "
           "the column's heading";
  // As in Nastran's table of bars, where the second line of each element is for its other end.
  if (!other_heading_.empty() && text_at(row, layout.index_column()).empty()) {
    return fmt::format("the row goes on with the one above it, and may belong under {}{}",
                       in_quotes(other_heading_), kCure);
  }
  return {};
}

bool TableColumn::read(const TableRow& row, Reading& reading) const {
  const bool is_total = row.cells.begin_with_label() && is_summary_label(row.cells[0].text);
  if (is_total && output_->totals() == v1::OutputSpec::TOTALS_SKIP) return false;
  if (std::string objection = objection_to(row); !objection.empty()) {
    point_at(trim(row.line.text), row, reading.origin);
    reading.number = {.problem = std::move(objection)};
    return true;
  }
  const std::string_view cell = text_at(row, index());
  if (cell.empty() && output_->empty() == v1::OutputSpec::EMPTY_SKIP) return false;
  point_at(cell, row, reading.origin);
  reading.number = read_cell_number(cell);
  if (cell.empty()) reading.number.problem += R"(; add empty = "skip" to pass over such cells)";
  // As the last row it may be the very result, and an extreme changes no other. But it would spoil
  // a mean or a list, and a total would spoil a maximum too.
  const v1::OutputSpec::Take take = output_->take();
  const bool is_harmless =
      take == v1::OutputSpec::TAKE_LAST ||
      (is_total && take <= v1::OutputSpec::TAKE_MIN && is_label_of_extreme(row.cells[0].text));
  if (is_total && !is_harmless && output_->totals() == v1::OutputSpec::TOTALS_AUTO) {
    reading.number = {.problem = fmt::format(R"(the row {} may sum up the others; say which with )"
                                             R"(totals = "skip" or totals = "keep")",
                                             in_quotes(row.cells[0].text))};
  }
  return true;
}

}  // namespace sextant
