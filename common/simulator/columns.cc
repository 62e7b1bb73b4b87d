#include "common/simulator/columns.h"

#include <fmt/format.h>

#include "common/simulator/choice.h"
#include "common/simulator/column_values.h"
#include "common/simulator/missing_column.h"
#include "common/table/cells.h"
#include "common/text/number_lists.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

/// One way to read the output, and the key that asks for it.
struct Alternative {
  Reading reading;
  std::string key;
};

std::string in_words(const Alternative& alternative) {
  const Reading& reading = alternative.reading;
  std::string value = reading.list ? describe_list(*reading.list) : "no number";
  if (reading.number.value) value = format_rounded(*reading.number.value, 12);
  return fmt::format(
      "{} gives {} ({})", alternative.key, value,
      reading.origin.file ? reading.origin.file->place(reading.origin.line) : "no row");
}

Reading one_of(std::string_view cause, const Alternative& first, const Alternative& second) {
  return {.number = {.problem = fmt::format("{}; say which is meant: {}, and {}", cause,
                                            in_words(first), in_words(second))},
          .origin = second.reading.origin.file ? second.reading.origin : first.reading.origin};
}

class ColumnReader {
 public:
  ColumnReader(const ResultFiles& files, const v1::OutputSpec& output)
      : files_(files), output_(output), choice_(table_choice_of(output)) {}

  Reading read() {
    if (choice_.number > 0) search_.tables = {choice_.number, choice_.number};
    Reading reading = find_tables();
    if (survey_.tables == 0) return missing_column(files_, output_);
    if (choice_.number > survey_.tables) {
      return missing_value(fmt::format("{} only {} with this column; give a lower `table`",
                                       files_have(files_),
                                       counted(static_cast<long long>(survey_.tables), "table")));
    }
    if (choice_.is_last && survey_.ends_under_other_heading)
      return one_of("the rows after a break may belong to a second table",
                    in_table(survey_.tables - 1), in_table(survey_.tables));
    if (choice_.is_last && survey_.tables > 1) {
      search_.tables.first = survey_.tables;
      reading = read_with(search_);
    }
    if (choice_.is_settled() || survey_.tables == 1) return with_separator_settled(reading);
    return with_tables_settled(reading);
  }

 private:
  /// Each search is less strict than the one before, and is tried only if that finds no table.
  Reading find_tables() {
    Reading reading = read_with(search_, &survey_);
    const bool is_by_name = output_.has_column_name();
    if (survey_.tables == 0 && is_by_name) {
      search_.match = HeadingMatch::kLoose;
      reading = read_with(search_, &survey_);
    }
    if (survey_.tables == 0 && (!is_by_name || !choice_.phrases.empty())) {
      search_.takes_labelled_lines = true;
      reading = read_with(search_, &survey_);
    }
    if (!is_by_name || survey_.has_whole_row || (survey_.tables == 0 && !survey_.has_last_word))
      return reading;
    const ColumnSearch stacked{search_.tables, HeadingMatch::kStacked,
                               /*takes_labelled_lines=*/true};
    TableSurvey survey;
    Reading by_position = read_with(stacked, &survey);
    if (survey.tables > 0) {
      search_ = stacked;
      survey_ = std::move(survey);
      return by_position;
    }
    if (survey_.tables > 0)
      reading.number.problem += "; if the headings do not fit the rows, give the column's number";
    return reading;
  }

  Reading read_with(const ColumnSearch& search, TableSurvey* survey = nullptr) const {
    TableSurvey found;
    std::optional<Reading> reading = choose(output_, [&](const TakeReading& take) {
      found = read_column_values(files_, output_, search, take);
    });
    if (!reading)
      reading = missing_value(files_have(files_) + " only rows that its keys pass over");
    reading->table = found.origin;
    if (survey != nullptr) *survey = std::move(found);
    return std::move(*reading);
  }

  [[nodiscard]] Reading up_to_table(std::size_t number) const {
    ColumnSearch search = search_;
    search.tables.last = number;
    return read_with(search);
  }

  [[nodiscard]] Alternative in_table(std::size_t number) const {
    ColumnSearch search = search_;
    search.tables = {number, number};
    return {read_with(search), choice_.key_for(std::to_string(number))};
  }

  /// `of_all` is the reading from all tables together.
  [[nodiscard]] Reading with_tables_settled(const Reading& of_all) const {
    const Alternative all{of_all, choice_.key_for("all")};
    // Many tables of one kind may be followed by their averages, as in the log of GROMACS.
    const bool ends_in_summary = survey_.unrelated == survey_.tables && survey_.tables > 2 &&
                                 of_all.has_value() &&
                                 output_.take() != v1::OutputSpec::TAKE_LAST &&
                                 up_to_table(survey_.tables - 1).has_same_value(of_all);
    if (const auto number = survey_.unrelated;
        number && number != survey_.uncertain && !ends_in_summary) {
      return one_of(fmt::format("{} tables have this column, and they hold different things: {}",
                                survey_.tables, survey_.difference),
                    in_table(*number - 1), in_table(*number));
    }
    if (const auto number = survey_.uncertain) {
      if (survey_.unrelated || !up_to_table(*number - 1).has_same_value(of_all))
        return one_of(
            "the rows after a break may belong to a second table", in_table(*number - 1),
            in_table(*number - 1).reading.has_same_value(of_all) ? in_table(*number) : all);
    }
    if (depends_on_the_run() && !survey_.uncertain) {
      const Alternative last{in_table(survey_.tables).reading, choice_.key_for("last")};
      if (!last.reading.has_same_value(of_all))
        return one_of(fmt::format("the tables of {} runs have this column", survey_.tables), all,
                      last);
    }
    return with_separator_settled(of_all);
  }

  /// The first and the last value of a file are plain enough. So are the extremes under one
  /// heading, as over several load cases. A mean or a list over a warm-up and a run is most likely
  /// a mistake.
  [[nodiscard]] bool depends_on_the_run() const {
    if (output_.take() == v1::OutputSpec::TAKE_LAST ||
        (!survey_.has_several_rows && !survey_.have_other_headings))
      return false;
    if (output_.take() == v1::OutputSpec::TAKE_MEAN || output_.take() == v1::OutputSpec::TAKE_ALL ||
        output_.last_case() != v1::OutputSpec::LAST_NOT_SET)
      return true;
    return output_.take() != v1::OutputSpec::TAKE_FIRST && survey_.have_other_headings;
  }

  [[nodiscard]] Reading with_separator_settled(const Reading& found) const {
    if (output_.separator() != v1::OutputSpec::SEPARATOR_AUTO) return found;
    if (survey_.has_spare_tabs) {
      if (const Reading other = separated_by(kBlanks);
          other.has_value() && !other.has_same_value(found))
        return one_of("two tabs in a row may be an empty cell, or may line the columns up",
                      {found, R"(separator = "tab")"}, {other, R"(separator = "blanks")"});
    }
    if (survey_.may_have_decimal_commas) {
      if (const Reading other = separated_by(';'); !other.has_same_value(found))
        return one_of("the comma may separate two columns, or may be a decimal one",
                      {found, R"(separator = "comma")"}, {other, R"(separator = "semicolon")"});
    }
    return found;
  }

  [[nodiscard]] Reading separated_by(char separator) const {
    ColumnSearch search = search_;
    search.separator = separator;
    return read_with(search);
  }

  const ResultFiles& files_;
  const v1::OutputSpec& output_;
  TableChoice choice_;
  ColumnSearch search_;
  TableSurvey survey_;
};

}  // namespace

Reading read_column(const ResultFiles& files, const v1::OutputSpec& output) {
  return ColumnReader(files, output).read();
}

}  // namespace sextant
