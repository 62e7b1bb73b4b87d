#include "client/spreadsheet/import_rows.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <ranges>

#include "client/spreadsheet/summary_rows.h"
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

/// Whether a later line of the record looks like a row, as it does between two ditto marks.
bool hides_a_row(std::string_view record, const Layout& layout) {
  if (record.find('\n') == std::string_view::npos) return false;
  return std::ranges::any_of(std::views::drop(split(record, '\n'), 1), [&](std::string_view line) {
    const Cells cells(line, layout.separator);
    return cells.size() >= layout.width && cells[0].kind == CellKind::kNumber;
  });
}

/// Empty if the row is whole, or if its cells will show what is wrong with it.
std::string damage_of(const TableRow& row) {
  const Layout& layout = row.table.layout;
  if (hides_a_row(row.line.text, layout)) {
    return "a quote opens a cell that takes in the rows below it; remove the quote, or write it as "
           R"("""")";
  }
  const bool is_short = row.cells.size() < layout.width;
  if (row.fit == RowFit::kWrongWidth && (!is_short || !layout.allows_short_rows)) {
    return fmt::format(
        "it has {} under {}; {}", counted(std::ssize(row.cells), "cell"),
        counted(static_cast<long long>(layout.width),
                layout.headings.empty() ? "column" : "heading"),
        is_short ? "fill in the missing cell, or remove the row"
                 : "give each column a heading, and put quotes around a cell that holds the "
                   "separator, such as a number with a decimal comma");
  }
  // A spreadsheet gives each number the digits that it needs, so there a short one shows little.
  const bool is_cut = row.fit == RowFit::kCutShort ||
                      (row.fit == RowFit::kMayBeCutShort && layout.separator == kBlanks);
  if (is_cut && (!is_short || layout.separator == kBlanks))
    return row.damage() + "; remove it, or add the line end if it is whole";
  const bool has_no_columns = row.fit == RowFit::kOpenQuote || row.fit == RowFit::kMisplaced ||
                              row.fit == RowFit::kTouching || row.fit == RowFit::kTooLong;
  return has_no_columns ? row.damage() + "; mend or remove it" : "";
}

/// A table that has all names.
struct FoundTable {
  TextTable table;
  /// With their cells in its own order.
  std::vector<ImportRow> rows;
  std::vector<std::string> warnings;
  /// The first thing that is wrong with it.
  std::optional<ImportError> error;

  [[nodiscard]] std::size_t line() const {
    return table.heading.empty() ? rows.front().line : table.heading_line.place.line;
  }
  [[nodiscard]] HeadingNames headings() const {
    return table.layout.headings.empty() ? HeadingNames(table.layout.width) : table.layout.headings;
  }
};

class RowGatherer {
 public:
  RowGatherer(std::string_view text, const ImportNames& sought, const TableKeys& keys)
      : text_(text), sought_(sought), keys_(keys) {
    if (sought.needs_headings()) first_ = find_header_line(text, sought);
  }

  ImportRows gather() {
    // Prose and settings look like rows with labels, so without a heading those come last.
    read_tables(/*takes_labelled_lines=*/sought_.needs_headings());
    if (tables_.empty() && !sought_.needs_headings()) read_tables(/*takes_labelled_lines=*/true);
    if (tables_.empty()) refuse_for_lack_of_table();
    choose_tables();
    for (FoundTable& table : tables_) add(table);
    leave_out_summaries(found_, sought_.is_for_fit, keys_.keeps_totals);
    return std::move(found_);
  }

 private:
  [[nodiscard]] TableQuery query(bool takes_labelled_lines) const {
    TableQuery query{.hints = {.separator = keys_.separator, .heading = known_heading(sought_)},
                     .phrases = keys_.table.phrases,
                     .takes_labelled_lines = takes_labelled_lines};
    for (const auto& [name, number] : sought_.given_numbers)
      query.least_width = std::max(query.least_width, number);
    if (!sought_.needs_headings()) {
      const std::string heading = lower_case(sought_.further_heading);
      const auto has_heading = [heading](const TextLine& line) {
        return mentions_heading(lower_case(line.text), heading);
      };
      // One that is misspelt is named later, beside the headings that are there.
      if (!heading.empty() && has_heading({text_})) query.is_sought = has_heading;
      return query;
    }
    // Headings between blanks may stand above rows with any separator.
    if (!keys_.separator && first_.separator != kBlanks) query.hints.separator = first_.separator;
    query.is_sought = [this](const TextLine& line) {
      return line.number == first_.number ||
             (line.number > first_.number && has_all_names(line.text, first_.separator, sought_));
    };
    // A row's label may begin with a sign that would make a comment of it in a log.
    query.is_comment = [this](std::string_view line) {
      return is_comment(line) &&
             (first_.separator == kBlanks ||
              (line.starts_with('%') || line.find_first_of(" \t") <= 2 || line.size() == 1 ||
               trim(without_comment_mark(line)) == trim(first_.text)));
    };
    return query;
  }

  void read_tables(bool takes_labelled_lines) {
    found_.left_out.clear();
    table_id_ = 0;
    TableReader reader(
        query(takes_labelled_lines), [&](const TableRow& row) { take_row(row); },
        [&](const TextLine& line, std::size_t /*file*/) { take_text(line); });
    for_each_line_in(text_, [&](const TextLine& line) { reader.read(line); });
    reader.end_file();
    std::erase_if(tables_, [](const FoundTable& each) { return each.rows.empty(); });
  }

  void take_text(const TextLine& line) {
    const bool is_heading = trim(without_comment_mark(trim(line.text))) == trim(first_.text);
    const bool is_below = sought_.needs_headings() ? line.number > first_.number : !tables_.empty();
    if (is_below && !is_heading && Cells(line.text, first_.separator).filled() > 0)
      found_.left_out[line.number] = LeftOutAs::kText;
  }

  void take_row(const TableRow& row) {
    const std::size_t line = row.line.number;
    if (std::exchange(table_id_, row.table.id) != row.table.id) begin_table(row.table);
    if (is_other_table_ || (!has_figures(row.cells) && !is_rule(row.line.text))) {
      found_.left_out[line] = is_other_table_ ? LeftOutAs::kOtherTable : LeftOutAs::kText;
      return;
    }
    FoundTable& table = tables_.back();
    if (const std::string damage = damage_of(row); !damage.empty() && !table.error)
      table.error.emplace(line, damage);
    if (row.fit == RowFit::kMayBeCutShort)
      table.warnings.push_back(fmt::format("check row {}: {}", line, row.damage()));
    ImportRow& kept = table.rows.emplace_back(
        ImportRow{line, line + static_cast<std::size_t>(std::ranges::count(row.line.text, '\n'))});
    for (const Cell& cell : row.cells) kept.cells.push_back(cell.unquoted());
    kept.cells.resize(table.table.layout.width);
  }

  void begin_table(const TextTable& table) {
    const bool follows_found = !tables_.empty() && !is_other_table_;
    if (table.layout.headings.empty() && sought_.needs_headings()) {
      // Rows without a heading of their own go on under the last one, if they fit it.
      is_other_table_ = !follows_found || table.layout.width != tables_.back().table.layout.width;
      return;
    }
    FoundTable next{table};
    is_other_table_ = !has_all_names(next.headings(), sought_) ||
                      (!keys_.table.phrases.empty() && !table.has_sought_title);
    if (!is_other_table_) return tables_.push_back(std::move(next));
    if (follows_found && table.may_continue && keys_.table.is_all && sought_.is_for_fit) {
      is_other_table_ = false;
    } else if (follows_found && table.may_continue && keys_.table.number == 0 &&
               !keys_.table.is_last && !tables_.back().error) {
      tables_.back().error.emplace(
          table.heading_line.place.line,
          fmt::format("it may be a remark, or the heading of another table; remove it, or {}",
                      sought_.is_for_fit ? "add " + keys_.table.key_for("1") + " if it is a heading"
                                         : "that table"));
    }
  }

  [[noreturn]] void refuse_for_lack_of_table() const {
    if (!sought_.needs_headings())
      throw ImportError(1, "no table has so many columns; give lower numbers, or `separator`");
    std::ignore = match_headings(first_.names, first_.number, sought_);
    throw ImportError(first_.number, keys_.table.phrases.empty()
                                         ? "there are no results below the headings"
                                         : "no table with these headings has the title in `table`");
  }

  void choose_tables() {
    const TableChoice& choice = keys_.table;
    std::size_t number = choice.is_last ? tables_.size() : choice.number;
    if (number > tables_.size()) {
      throw ImportError(tables_.back().line(),
                        fmt::format("the file has only {} with these columns; give a lower `table`",
                                    counted(std::ssize(tables_), "table")));
    }
    if (choice.is_all) return;
    if (number == 0) {
      // A line or two of numbers above the table hold an instrument's settings.
      const auto has_rows = [](const FoundTable& each) { return each.rows.size() > 2; };
      number =
          static_cast<std::size_t>(std::ranges::find_if(tables_, has_rows) - tables_.begin()) + 1;
      if (tables_.size() == 1) return;
      if (number != tables_.size() || !tables_.front().table.heading.empty()) {
        throw ImportError(
            tables_[1].line(),
            fmt::format("a second table with these columns begins here, after that in "
                        "row {}; say which is meant with {}, {} or {}",
                        tables_[0].line(), choice.key_for("1"), choice.key_for("2"),
                        choice.key_for("all")));
      }
    }
    std::swap(tables_.front(), tables_[number - 1]);
    for (const FoundTable& other : std::views::drop(tables_, 1)) {
      for (const ImportRow& row : other.rows) found_.left_out[row.line] = LeftOutAs::kOtherTable;
    }
    tables_.resize(1);
  }

  /// Puts its cells in the order of the first table's.
  void add(FoundTable& table) {
    const ImportHeader own = match_headings(table.headings(), table.line(), sought_);
    if (table.error) throw ImportError(*table.error);
    if (found_.rows.empty()) {
      found_.header = own;
      found_.separator = table.table.layout.separator;
    }
    const HeadingNames& headings = found_.header.headings;
    std::vector<std::size_t> columns;
    for (std::size_t i = 0; i < headings.size(); ++i) {
      const bool is_in_place = i < own.headings.size() && own.headings[i] == headings[i];
      columns.push_back(
          is_in_place ? i
                      : static_cast<std::size_t>(std::ranges::find(own.headings, headings[i]) -
                                                 own.headings.begin()));
    }
    for (const auto& [name, column] : own.columns) {
      const std::size_t first = found_.header.columns.at(name);
      if (differ_in_brackets(headings[first], own.headings[column])) {
        throw ImportError(table.line(),
                          fmt::format("it has {} where the first table has {}; use one unit",
                                      in_quotes(own.headings[column]), in_quotes(headings[first])));
      }
      columns[first] = column;
    }
    for (const ImportRow& row : table.rows) {
      ImportRow& kept = found_.rows.emplace_back(ImportRow{row.line, row.last_line});
      for (const std::size_t column : columns)
        kept.cells.push_back(column < row.cells.size() ? row.cells[column] : "");
    }
    std::ranges::move(table.warnings, std::back_inserter(found_.warnings));
  }

  std::string_view text_;
  const ImportNames& sought_;
  const TableKeys& keys_;
  HeaderLine first_;
  std::vector<FoundTable> tables_;
  ImportRows found_;
  std::size_t table_id_ = 0;
  bool is_other_table_ = false;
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

ImportRows read_import_rows(std::string_view text, const ImportNames& sought,
                            const TableKeys& keys) {
  return RowGatherer(text, sought, keys).gather();
}

}  // namespace sextant
