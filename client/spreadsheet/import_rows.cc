#include "client/spreadsheet/import_rows.h"

#include <fmt/core.h>
#include <re2/re2.h>

#include <algorithm>
#include <ranges>

#include "common/table/headings.h"
#include "common/table/line_kinds.h"
#include "common/table/table_reader.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// A unit such as m^2 or 1/s has a digit; a mistyped number begins with one, and has no slash.
bool has_figures(const Cells& cells) {
  static const RE2 kDigitFirst(R"(^\PL*\d)");
  return std::ranges::any_of(cells, [](const Cell& cell) {
    return RE2::PartialMatch(cell.text, kDigitFirst) && !cell.text.starts_with("1/");
  });
}

class RowGatherer {
 public:
  RowGatherer(std::string_view text, const ImportNames& sought)
      : text_(text), sought_(sought), first_(find_header_line(text, sought)) {}

  ImportRows gather() {
    TableReader reader(
        query(), [&](const TableRow& row) { take_row(row); },
        [&](const TextLine& line) { take_text(line); });
    for_each_line_in(text_, [&](const TextLine& line) { reader.read(line); });
    reader.end_file();
    if (found_.rows.empty()) {
      std::ignore = match_headings(split_at(first_.text, first_.separator), first_.number, sought_);
      throw ImportError(first_.number, "there are no results below the headings");
    }
    found_.separator = first_.separator;
    found_.header_line = first_.number;
    return std::move(found_);
  }

 private:
  [[nodiscard]] TableQuery query() const {
    TableQuery query{.hints = {.separator = first_.separator}, .takes_labelled_lines = true};
    query.is_sought = [this](const TextLine& line) {
      return line.number == first_.number ||
             (line.number > first_.number &&
              has_all_names(split_at(line.text, first_.separator), sought_));
    };
    // A row's label may begin with a sign that would make a comment of it in a log.
    query.is_comment = [](std::string_view line) {
      static const RE2 kComment(R"(^(?:#(?:\s|$)|%))");
      return RE2::PartialMatch(line, kComment);
    };
    for (const auto& [name, heading] : sought_.given_headings) {
      if (heading.find(' ') != std::string::npos) query.hints.heading = heading;
    }
    return query;
  }

  void take_text(const TextLine& line) {
    const bool is_heading = trim(without_comment_mark(trim(line.text))) == trim(first_.text);
    if (line.number > first_.number && !is_heading &&
        Cells(line.text, first_.separator).filled() > 0)
      leave_out(line, LeftOutAs::kText);
  }

  void take_row(const TableRow& row) {
    if (row.table.id != table_id_) begin_table(row.table);
    if (const std::optional<LeftOutAs> cause = why_no_result(row))
      return leave_out(row.line, *cause);
    require_whole(row);
    if (row.fit == RowFit::kMayBeCutShort)
      found_.warnings.push_back(fmt::format("check row {}: {}", row.line.number, row.damage()));
    ImportRow& kept = found_.rows.emplace_back(ImportRow{
        row.line.number,
        row.line.number + static_cast<std::size_t>(std::ranges::count(row.line.text, '\n'))});
    for (const std::size_t column : columns_) kept.cells.push_back(cell_at(row, column));
    const std::optional<std::size_t> status = found_.header.spare_column("status");
    const std::string word = status ? lower_case(kept.cells[*status]) : "";
    if (word != "running" && word != "queued" && word != "incomplete") return;
    found_.rows.pop_back();
    leave_out(row.line, LeftOutAs::kUnfinished);
  }

  /// Empty beyond the row's end, where some programs leave out empty cells.
  static std::string cell_at(const TableRow& row, std::size_t column) {
    return column < row.cells.size() ? row.cells[column].unquoted() : "";
  }

  void begin_table(const TextTable& table) {
    table_id_ = table.id;
    const std::vector<std::string>& headings = table.layout.headings;
    const std::size_t line = table.heading_place.line;
    if (found_.header.headings.empty()) found_.header = match_headings(headings, line, sought_);
    // Rows without a heading of their own go on under the last one, if they fit it.
    if (headings.empty()) {
      is_other_table_ = is_other_table_ || (!table.may_continue && table.layout.width != width_ &&
                                            first_.separator == kBlanks);
      return;
    }
    is_other_table_ = !has_all_names(headings, sought_);
    if (is_other_table_ && table.may_continue) {
      throw ImportError(
          line, "it may be a remark, or the heading of another table; remove it, or that table");
    }
    if (is_other_table_) return;
    width_ = headings.size();
    columns_.clear();
    for (std::size_t i = 0; i < found_.header.headings.size(); ++i) {
      const std::string& heading = found_.header.headings[i];
      const bool is_in_place = i < width_ && headings[i] == heading;
      columns_.push_back(
          is_in_place
              ? i
              : static_cast<std::size_t>(std::ranges::find(headings, heading) - headings.begin()));
    }
    for (const auto& [name, column] : match_headings(headings, line, sought_).columns)
      columns_[found_.header.columns.at(name)] = column;
  }

  [[nodiscard]] std::optional<LeftOutAs> why_no_result(const TableRow& row) const {
    if (is_other_table_) return LeftOutAs::kOtherTable;
    if (!has_figures(row.cells)) return LeftOutAs::kText;
    const auto has_text = [](const Cell& cell) { return !cell.text.empty(); };
    if (is_summary_label(std::ranges::find_if(row.cells, has_text)->text))
      return LeftOutAs::kSummary;
    return std::nullopt;
  }

  /// Whether a later line of the record looks like a row, as it does between two ditto marks.
  [[nodiscard]] bool hides_a_row(std::string_view record) const {
    if (record.find('\n') == std::string_view::npos) return false;
    return std::ranges::any_of(
        std::views::drop(split(record, '\n'), 1), [&](std::string_view line) {
          const Cells cells(line, first_.separator);
          return cells.size() >= width_ && cells[0].kind == CellKind::kNumber &&
                 first_.separator != kBlanks;
        });
  }

  void require_whole(const TableRow& row) const {
    const std::size_t line = row.line.number;
    const bool may_be_short = first_.separator != kBlanks;
    const bool is_short = row.cells.size() < width_;
    if (row.fit == RowFit::kOpenQuote) throw ImportError(line, row.damage() + "; remove it");
    if (hides_a_row(row.line.text)) {
      throw ImportError(line,
                        "a quote opens a cell that takes in the rows below it; remove the quote, "
                        "or write it as \"\"\"\"");
    }
    if (row.cells.filled() > width_ || (is_short && !may_be_short)) {
      const char* const cure =
          is_short ? "fill in the missing cell, or remove the row"
                   : "give each column a heading, and put quotes around a cell that holds the "
                     "separator, such as a number with a decimal comma";
      throw ImportError(
          line, fmt::format("it has {} under {}; {}", counted(std::ssize(row.cells), "cell"),
                            counted(static_cast<long long>(width_), "heading"), cure));
    }
    // A spreadsheet gives each number the digits that it needs, so there a short one shows little.
    const bool is_cut = row.fit == RowFit::kCutShort ||
                        (row.fit == RowFit::kMayBeCutShort && first_.separator == kBlanks);
    if (is_cut && !is_short)
      throw ImportError(line, row.damage() + "; remove it, or add the line end if it is whole");
  }

  void leave_out(const TextLine& line, LeftOutAs cause) { found_.left_out[line.number] = cause; }

  std::string_view text_;
  const ImportNames& sought_;
  HeaderLine first_;
  ImportRows found_;
  std::size_t table_id_ = 0;
  bool is_other_table_ = false;
  std::size_t width_ = 0;
  /// Where the present table has each column of the first one.
  std::vector<std::size_t> columns_;
};

std::string_view to_words(LeftOutAs cause) {
  if (cause == LeftOutAs::kSummary) return "a summary";
  if (cause == LeftOutAs::kOtherTable) return "part of another table";
  return cause == LeftOutAs::kText ? "text" : "unfinished";
}

}  // namespace

std::vector<std::string> ImportRows::notes() const {
  std::map<LeftOutAs, std::vector<std::string>> by_cause;
  for (const auto& [line, cause] : left_out) by_cause[cause].push_back(std::to_string(line));
  std::vector<std::string> all = warnings;
  for (const auto& [cause, lines] : by_cause)
    all.push_back(fmt::format("left out as {}: row {}", to_words(cause), listed(lines)));
  return all;
}

ImportRows read_import_rows(std::string_view text, const ImportNames& sought) {
  return RowGatherer(text, sought).gather();
}

}  // namespace sextant
