#include "common/simulator/column_values.h"

#include <fmt/ranges.h>
#include <re2/re2.h>

#include <algorithm>

#include "common/simulator/later_run.h"
#include "common/simulator/table_rows.h"
#include "common/spec/digest.h"
#include "common/spec/output_sources.h"
#include "common/table/headings.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

bool is_one_number_with_comma(std::string_view line) {
  static const RE2 kNumber(R"(\s*[-+]?\d+,\d+(?:[eE][-+]?\d+)?[\s;]*)");
  return RE2::FullMatch(line, kNumber);
}

TableQuery query_for(const v1::OutputSpec& output, const ColumnSearch& search) {
  TableQuery query{
      .hints = {.separator = search.separator ? search.separator : separator_of(output),
                .heading = output.column_name()},
      .phrases = table_choice_of(output).phrases,
      .takes_labelled_lines =
          search.takes_labelled_lines || output.totals() == v1::OutputSpec::TOTALS_KEEP};
  if (output.has_column_number()) {
    query.least_width = output.column_number();
  } else if (search.match == HeadingMatch::kLoose) {
    query.is_sought = [is_in = loose_mention_of(output.column_name())](const TextLine& line) {
      return is_in(line.text);
    };
  } else if (search.match == HeadingMatch::kExact) {
    query.is_sought = [name = output.column_name()](const TextLine& line) {
      return mentions_heading(line.text, name);
    };
  } else {
    query.least_width = 2;
  }
  return query;
}

TableOrigin origin_of(const TextTable& table, const TableColumn& column) {
  // It is stored with each result, and a table may have 100,000 headings.
  constexpr std::size_t kLongest = 300;
  const auto bounded = [](const std::string& text) {
    if (text.size() <= kLongest) return printable(text);
    return fmt::format("{}... ({:.8})", printable(text.substr(0, kLongest)), digest_of(text));
  };
  std::string description = fmt::format("{} of {}", column.in_words(), table.layout.width);
  if (!table.layout.headings.empty())
    description += fmt::format(", under the headings '{}'",
                               bounded(fmt::format("{}", fmt::join(table.layout.headings, " "))));
  if (const std::string title = lasting_words_of(table.title); !title.empty())
    description += fmt::format(", below the title '{}'", bounded(title));
  return {.description = std::move(description),
          .heading = column.heading(),
          .title = key_words_of(table.title),
          .separator = table.layout.separator};
}

/// Follows the rows of all tables, and gives the readings of those that are wanted.
class ColumnFollower {
 public:
  ColumnFollower(const ResultFiles& files, const v1::OutputSpec& output, const ColumnSearch& search,
                 const TakeReading& take)
      : files_(files),
        output_(output),
        choice_(table_choice_of(output)),
        search_(search),
        take_(take),
        restarts_(files.size()) {
    // A key that says which runs count takes each restart for a run.
    if (!choice_.is_settled()) restarts_ = restart_times(files, query_for(output, search));
    if (search.match == HeadingMatch::kLoose && !trim(output.column_name()).empty())
      has_last_word_ = loose_mention_of(split_words(output.column_name()).back());
  }

  void follow(const TableRow& row) {
    survey_.has_several_rows = survey_.has_several_rows || row.table.id == table_.id;
    if (row.table.id != table_.id && (row.table.id == unwanted_id_ || !begin_table(row))) {
      unwanted_id_ = row.table.id;
      lines_below_ = kLinesBelowTable;
      return;
    }
    file_ = row.file;
    lines_below_ = 0;
    later_place_.reset();
    passed_over_.clear();
    survey_.has_whole_row = survey_.has_whole_row || row.fit == RowFit::kRow;
    note_filled_cells(row);
    are_decimal_commas_ = are_decimal_commas_ && is_one_number_with_comma(row.line.text);
    if (!is_in_range() || is_replaced(row)) return;
    reading_.origin.file = files_[row.file];
    reading_.origin.heading_line =
        table_.heading_line.place.file == row.file ? table_.heading_line.place.line : 0;
    if (!column_->read(row, reading_)) return;
    may_be_prose_ = may_be_prose_ && !reading_.has_value() && row.cells.begin_with_label();
    later_run_.add_row(reading_.number.value);
    // All other rows are measured by a table's first, so the second must bear that one out.
    if (first_row_) {
      const bool is_contradicted = row.line.has_line_end && !column_->is_in_place(row);
      take_(is_contradicted && output_.take() == v1::OutputSpec::TAKE_FIRST ? reading_
                                                                            : *first_row_);
      first_row_.reset();
    } else if (!std::exchange(has_row_, true) && row.line.has_line_end) {
      first_row_ = reading_;
      return;
    }
    // A solver that was stopped in mid-line goes on in the next file, if all is well.
    const bool is_cut = row.fit != RowFit::kRow && !row.line.has_line_end;
    cut_row_.reset();
    if (is_cut && row.file + 1 < files_.size()) {
      cut_row_ = reading_;
    } else {
      take_(reading_);
    }
  }

  void follow_text(const TextLine& line, std::size_t file) {
    survey_.has_last_word = survey_.has_last_word || (has_last_word_ && has_last_word_(line.text));
    if (!column_ || !is_in_range()) return;
    if (lines_below_++ < kLinesBelowTable) note_if_numbers(line, file);
    if (later_run_.add(line.text)) later_place_ = place_of(line, file);
    if (later_run_.repeats_last_row()) later_place_.reset();
  }

  TableSurvey finish() {
    if (first_row_) take_(*first_row_);
    if (cut_row_) take_(*cut_row_);
    if (later_place_ && choice_.number == 0 && choice_.phrases.empty()) {
      take_(
          {.number = {.problem = fmt::format(
                          "a later run seems to stand here, in no table that has the column; read "
                          "it with a `pattern`, or take the earlier one with table = {}",
                          survey_.tables)},
           .origin = *later_place_});
    }
    end_table();
    if (origin_) {
      TableOrigin origin = origin_of(origin_->first, origin_->second);
      origin.passed_over = std::move(passed_over_);
      survey_.origin = std::make_shared<const TableOrigin>(std::move(origin));
    }
    return survey_;
  }

 private:
  /// Room for a rule and a few totals.
  static constexpr std::size_t kLinesBelowTable = 4;

  [[nodiscard]] bool is_in_range() const {
    return survey_.tables >= search_.tables.first && survey_.tables <= search_.tables.last;
  }

  [[nodiscard]] Origin place_of(const TextLine& line, std::size_t file) const {
    return {.file = files_[file], .line = line.number, .length = line.text.size()};
  }

  /// Whether a later file has the rows from this time on.
  [[nodiscard]] bool is_replaced(const TableRow& row) const {
    if (row.file + 1 == files_.size() || !restarts_[row.file + 1]) return false;
    return plain_value(row.cells[0]) >= restarts_[row.file + 1];
  }

  /// False if the table is not one of those that have the column.
  bool begin_table(const TableRow& row) {
    const TextTable& table = row.table;
    const bool may_continue = survey_.tables > 0 && table.may_continue == table_.id;
    std::optional<TableColumn> column =
        choice_.phrases.empty() || table.has_sought_title || may_continue
            ? TableColumn::find(row, output_, search_.match)
            : std::nullopt;
    if (!may_continue && !column) {
      if (is_in_range() && later_run_.is_in(table)) later_place_ = place_of(row.line, row.file);
      return false;
    }
    const bool is_restart = survey_.tables > 0 && row.file != file_ && restarts_[row.file] &&
                            table.layout.headings == table_.layout.headings;
    end_table();
    if (!is_restart) ++survey_.tables;
    if (may_continue && !is_restart) survey_.uncertain = survey_.uncertain.value_or(survey_.tables);
    const bool has_own_column = column && !table.heading.empty();
    survey_.ends_under_other_heading = !column && !table.heading.empty();
    if (survey_.tables > 1 && (!may_continue || has_own_column))
      compare_with_previous(row, *column);
    Title title = table.title;
    if (title.caption.empty() && row.file == file_) title.caption = table_.title.caption;
    table_ = table;
    if (column) column_ = std::move(column);
    later_run_ = LaterRun(table_, column_->heading(), choice_.is_last);
    may_be_prose_ = true;
    if (is_in_range()) origin_.emplace(table_, *column_);
    table_.title = std::move(title);
    reading_.origin.cell = column_->in_words();
    const bool may_have_spare_tabs = table.layout.separator == '\t' && table.heading.empty();
    are_decimal_commas_ =
        table.layout.separator == ',' && table.heading.empty() && column_->index() == 0;
    are_filled_.assign(may_have_spare_tabs ? column_->index() + 1 : 0, false);
    return true;
  }

  void compare_with_previous(const TableRow& row, const TableColumn& column) {
    const TextTable& table = row.table;
    const bool has_same_heading = table.layout.headings == table_.layout.headings &&
                                  table.layout.width == table_.layout.width;
    survey_.have_other_headings = survey_.have_other_headings || !has_same_heading;
    Title title = table.title;
    // The user has put the files together, whatever each calls itself.
    if (row.file != file_ || may_be_prose_) title.caption.clear();
    const bool is_first_caption =
        table.heading.empty() && table_.title.caption.empty() && !title.caption.empty();
    const Kinship kinship = is_first_caption ? Kinship::kOther : kinship_of(table_.title, title);
    const bool takes_extreme =
        output_.take() == v1::OutputSpec::TAKE_MAX || output_.take() == v1::OutputSpec::TAKE_MIN;
    std::string difference;
    if (kinship == Kinship::kOther || (kinship == Kinship::kOtherLoadCase && !takes_extreme)) {
      difference = fmt::format("their titles are '{}' and '{}'", printable(table_.title.text()),
                               printable(title.text()));
    } else if (table.heading.empty() && has_time(title) && title.text() == table_.title.text()) {
      // As CalculiX prints for the reference load of a buckling step.
      difference = fmt::format("both are for the time in '{}'", printable(title.text()));
    } else if (output_.has_column_number()
                   ? !has_same_heading
                   : differ_in_brackets(column.heading(), column_->heading())) {
      // A name stands for one quantity in any table, but a number does not.
      difference = "their headings or widths differ";
    }
    if (difference.empty() || survey_.unrelated) return;
    survey_.unrelated = survey_.tables;
    survey_.difference = std::move(difference);
  }

  void end_table() {
    survey_.may_have_decimal_commas = survey_.may_have_decimal_commas || are_decimal_commas_;
    survey_.has_spare_tabs = survey_.has_spare_tabs || std::ranges::count(are_filled_, false) > 0;
  }

  void note_filled_cells(const TableRow& row) {
    for (std::size_t i = 0; i < std::min(are_filled_.size(), row.cells.size()); ++i)
      are_filled_[i] = are_filled_[i] || row.cells[i].kind != CellKind::kEmpty;
  }

  void note_if_numbers(const TextLine& line, std::size_t file) {
    if (table_.layout.separator == kBlanks && is_prose(line.text, 0)) return;
    const Cells cells(line.text, table_.layout.separator);
    if (!is_comment(trim(line.text)) && !is_rule(line.text) &&
        2 * cells.numbers() >= cells.filled() && cells.numbers() > 0)
      passed_over_.push_back(files_[file]->place(line.number));
  }

  const ResultFiles& files_;
  const v1::OutputSpec& output_;
  TableChoice choice_;
  const ColumnSearch& search_;
  const TakeReading& take_;
  std::vector<std::optional<double>> restarts_;
  std::function<bool(std::string_view)> has_last_word_;
  TableSurvey survey_;
  /// The latest table that has the column, and the file of its latest row.
  TextTable table_;
  std::optional<TableColumn> column_;
  std::size_t file_ = 0;
  /// All its rows have a label and no value.
  bool may_be_prose_ = false;
  /// The same, of those in the range.
  std::optional<std::pair<TextTable, TableColumn>> origin_;
  std::size_t unwanted_id_ = 0;
  std::vector<bool> are_filled_;
  bool are_decimal_commas_ = false;
  // Of the text since that row.
  std::size_t lines_below_ = 0;
  std::vector<std::string> passed_over_;
  LaterRun later_run_;
  std::optional<Origin> later_place_;
  /// Used again for each row, so that its strings keep their memory.
  Reading reading_;
  bool has_row_ = false;
  std::optional<Reading> first_row_;
  std::optional<Reading> cut_row_;
};

}  // namespace

TableChoice table_choice_of(const v1::OutputSpec& output) {
  return {output.table_title(), output.table_number()};
}

TableSurvey read_column_values(const ResultFiles& files, const v1::OutputSpec& output,
                               const ColumnSearch& search, const TakeReading& take) {
  ColumnFollower follower(files, output, search, take);
  read_tables(
      files, query_for(output, search), [&](const TableRow& row) { follower.follow(row); },
      [&](const TextLine& line, std::size_t file) { follower.follow_text(line, file); });
  return follower.finish();
}

}  // namespace sextant
