#include "common/simulator/column_values.h"

#include <fmt/core.h>
#include <re2/re2.h>

#include <algorithm>

#include "common/simulator/table_rows.h"
#include "common/spec/output_sources.h"
#include "common/table/headings.h"
#include "common/table/table_reader.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

/// So that "displacement vector" is found in "D I S P L A C E M E N T   V E C T O R".
std::string letters_of_title(std::string_view text) {
  std::string letters = lower_case(text);
  std::erase_if(letters, [](char each) { return each == ' ' || each == '\t'; });
  return letters;
}

/// "SUBCASE 1" is not found in "SUBCASE 12".
bool has_title(std::string_view line, const std::string& title) {
  const std::string letters = letters_of_title(line);
  for (std::size_t at = letters.find(title); at != std::string::npos;
       at = letters.find(title, at + 1)) {
    if (!is_digit(title.back()) || !is_digit(letters[at + title.size()])) return true;
  }
  return false;
}

/// But for letter case, and the number of blanks between their words.
bool are_alike(std::string_view first, std::string_view second) {
  return split_words(lower_case(first)) == split_words(lower_case(second));
}

std::string without_digits(std::string_view text) {
  std::string rest = letters_of_title(text);
  std::erase_if(rest, [](char each) { return is_digit(each) || each == '+' || each == '-'; });
  return rest;
}

bool is_one_number_with_comma(std::string_view line) {
  static const RE2 kNumber(R"(\s*[-+]?\d+,\d+(?:[eE][-+]?\d+)?[\s;]*)");
  return RE2::FullMatch(line, kNumber);
}

TableQuery query_for(const v1::OutputSpec& output, const ColumnSearch& search) {
  TableQuery query{
      .hints = {.separator = search.separator ? search.separator : separator_of(output),
                .heading = output.column_name()},
      .takes_labelled_lines = search.takes_labelled_lines};
  if (output.has_column_number()) {
    query.least_width = output.column_number();
  } else if (search.is_heading_loose) {
    query.is_sought = [name = lower_case(output.column_name())](const TextLine& line) {
      return mentions_heading(lower_case(line.text), name);
    };
  } else {
    query.is_sought = [name = output.column_name()](const TextLine& line) {
      return mentions_heading(line.text, name);
    };
  }
  if (const auto title = letters_of_title(table_title_of(output)); !title.empty())
    query.is_sought_title = [title](std::string_view line) { return has_title(line, title); };
  return query;
}

std::string column_in_words(const Layout& layout, std::size_t column) {
  const std::string name =
      column < layout.headings.size() ? in_quotes(layout.headings[column]) : "''";
  return name == "''" ? fmt::format("column {}", column + 1)
                      : fmt::format("column {} ({})", column + 1, name.substr(1, name.size() - 2));
}

/// Follows the rows of all tables, and gives the readings of those that are wanted.
class ColumnFollower {
 public:
  ColumnFollower(const ResultFiles& files, const v1::OutputSpec& output, const ColumnSearch& search,
                 const TakeReading& take)
      : files_(files), output_(output), search_(search), take_(take) {}

  void follow(const TableRow& row) {
    if (row.table.id != table_.id && (row.table.id == unwanted_id_ || !begin_table(row.table))) {
      unwanted_id_ = row.table.id;
      return;
    }
    note_filled_cells(row);
    are_decimal_commas_ = are_decimal_commas_ && is_one_number_with_comma(row.line.text);
    if (survey_.tables < search_.tables.first || survey_.tables > search_.tables.last) return;
    read(row);
    // A solver that was stopped in mid-line goes on in the next file, if all is well.
    const bool is_cut = row.fit != RowFit::kRow && !row.line.has_line_end;
    cut_row_.reset();
    if (is_cut && row.file + 1 < files_.size()) {
      cut_row_ = reading_;
    } else {
      take_(reading_);
    }
  }

  TableSurvey finish() {
    if (cut_row_) take_(*cut_row_);
    end_table();
    return survey_;
  }

 private:
  [[nodiscard]] std::vector<std::size_t> columns_in(const TextTable& table) const {
    if (output_.has_column_number()) {
      const std::size_t column = output_.column_number() - 1;
      return column < table.layout.width ? std::vector{column} : std::vector<std::size_t>{};
    }
    const std::string& name = output_.column_name();
    std::vector<std::size_t> columns;
    const auto look_for = [&](const auto& is_it) {
      for (std::size_t i = 0; i < table.layout.headings.size(); ++i) {
        if (is_it(table.layout.headings[i])) columns.push_back(i);
      }
    };
    look_for([&](const std::string& each) { return each == name; });
    if (columns.empty() && search_.is_heading_loose)
      look_for([&](const std::string& each) { return are_alike(each, name); });
    if (columns.empty() && search_.is_heading_loose)
      look_for([&](const std::string& each) { return are_alike(without_unit(each), name); });
    return columns;
  }

  /// False if the table is not one of those that have the column.
  bool begin_table(const TextTable& table) {
    const bool may_continue = survey_.tables > 0 && table.may_continue == table_.id;
    const bool lacks_title = !table_title_of(output_).empty() && !table.has_sought_title;
    std::vector<std::size_t> columns = columns_in(table);
    if (!may_continue && (columns.empty() || lacks_title)) return false;
    end_table();
    ++survey_.tables;
    if (may_continue) survey_.uncertain = survey_.uncertain.value_or(survey_.tables);
    const bool has_own_column = !columns.empty() && !table.heading.empty();
    if (survey_.tables > 1 && (!may_continue || has_own_column)) compare_with_previous(table);
    table_ = table;
    if (!columns.empty()) columns_ = std::move(columns);
    reading_.origin.cell = column_in_words(table.layout, columns_[0]);
    const bool may_have_spare_tabs = table.layout.separator == '\t' && table.heading.empty();
    are_decimal_commas_ =
        table.layout.separator == ',' && table.heading.empty() && columns_[0] == 0;
    are_filled_.assign(may_have_spare_tabs ? columns_[0] + 1 : 0, false);
    return true;
  }

  void compare_with_previous(const TextTable& table) {
    const bool has_same_heading = table.layout.headings == table_.layout.headings &&
                                  table.layout.width == table_.layout.width;
    const bool has_other_title = without_digits(table.title) != without_digits(table_.title);
    // A name stands for one quantity in any table, but a number does not.
    if (has_other_title || (!has_same_heading && output_.has_column_number()))
      survey_.unrelated = survey_.unrelated.value_or(survey_.tables);
    survey_.have_other_headings = survey_.have_other_headings || !has_same_heading;
  }

  void end_table() {
    survey_.may_have_decimal_commas = survey_.may_have_decimal_commas || are_decimal_commas_;
    survey_.has_spare_tabs = survey_.has_spare_tabs || std::ranges::count(are_filled_, false) > 0;
  }

  void note_filled_cells(const TableRow& row) {
    for (std::size_t i = 0; i < std::min(are_filled_.size(), row.cells.size()); ++i)
      are_filled_[i] = are_filled_[i] || row.cells[i].kind != CellKind::kEmpty;
  }

  void read(const TableRow& row) {
    Origin& origin = reading_.origin;
    origin.file = files_[row.file];
    origin.heading_line = table_.heading_place.file == row.file ? table_.heading_place.line : 0;
    if (row.fit != RowFit::kRow) {
      point_at(trim(row.line.text), row, origin);
      const bool is_heading_off =
          row.fit == RowFit::kWrongWidth && !has_whole_row_ && output_.has_column_name();
      reading_.number = {
          .problem =
              row.damage() +
              (is_heading_off ? "; if the headings do not fit the rows, give the column's number"
                              : "; mend the file, or read this output with a `pattern`")};
      return;
    }
    has_whole_row_ = true;
    const std::string_view cell = text_at(row, columns_[0]);
    point_at(cell, row, origin);
    reading_.number = columns_.size() == 1 ? read_cell_number(cell) : one_of_two(row);
    // As the last row it may be the very result, but it would spoil a mean or a maximum.
    if (output_.take() != v1::OutputSpec::TAKE_LAST && row.cells.begin_with_label() &&
        is_summary_label(row.cells[0].text)) {
      reading_.number = {.problem = fmt::format(
                             "the row {} may sum up the others; read this output with a `pattern`",
                             in_quotes(row.cells[0].text))};
    }
  }

  /// A row may leave out the empty cells at its end.
  static std::string_view text_at(const TableRow& row, std::size_t column) {
    if (column >= row.cells.size()) return row.line.text.substr(row.line.text.size());
    return without_brackets(row.cells[column].text);
  }

  [[nodiscard]] ReadNumber one_of_two(const TableRow& row) const {
    return {.problem = fmt::format("two columns have this heading, with {} and {}; say which with "
                                   "column = {} or column = {}",
                                   in_quotes(text_at(row, columns_[0])),
                                   in_quotes(text_at(row, columns_[1])), columns_[0] + 1,
                                   columns_[1] + 1)};
  }

  const ResultFiles& files_;
  const v1::OutputSpec& output_;
  const ColumnSearch& search_;
  const TakeReading& take_;
  TableSurvey survey_;
  /// The latest table that has the column, and each place at which it has it.
  TextTable table_;
  std::vector<std::size_t> columns_;
  std::size_t unwanted_id_ = 0;
  std::vector<bool> are_filled_;
  bool are_decimal_commas_ = false;
  bool has_whole_row_ = false;
  /// Used again for each row, so that its strings keep their memory.
  Reading reading_;
  std::optional<Reading> cut_row_;
};

}  // namespace

TableSurvey read_column_values(const ResultFiles& files, const v1::OutputSpec& output,
                               const ColumnSearch& search, const TakeReading& take) {
  ColumnFollower follower(files, output, search, take);
  read_tables(files, query_for(output, search), [&](const TableRow& row) { follower.follow(row); });
  return follower.finish();
}

}  // namespace sextant
