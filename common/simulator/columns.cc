#include "common/simulator/columns.h"

#include <fmt/core.h>

#include "common/simulator/choice.h"
#include "common/simulator/column_values.h"
#include "common/simulator/missing_column.h"
#include "common/spec/output_sources.h"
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
      : files_(files), output_(output) {}

  Reading read() {
    if (output_.has_table_number())
      search_.tables = {output_.table_number(), output_.table_number()};
    const Reading reading = find_tables();
    if (survey_.tables == 0) return missing_column(files_, output_);
    if (reading.is_missing) {
      return missing_value(fmt::format("{} only {} with this column; give a lower `table`",
                                       files_have(files_),
                                       counted(static_cast<long long>(survey_.tables), "table")));
    }
    if (output_.table_title() == kLastTable) {
      search_.tables.first = survey_.tables;
      return with_separator_settled(survey_.tables == 1 ? reading : read_with(search_));
    }
    const bool is_settled = output_.has_table_number() || output_.table_title() == kAllTables;
    if (is_settled || survey_.tables == 1) return with_separator_settled(reading);
    return with_tables_settled(reading);
  }

 private:
  /// Each search is less strict than the one before, and is tried only if that finds no table.
  Reading find_tables() {
    Reading reading = read_with(search_, &survey_);
    if (survey_.tables == 0 && output_.has_column_name()) {
      search_.is_heading_loose = true;
      reading = read_with(search_, &survey_);
    }
    if (survey_.tables == 0 && (output_.has_column_number() || !table_title_of(output_).empty())) {
      search_.takes_labelled_lines = true;
      reading = read_with(search_, &survey_);
    }
    return reading;
  }

  Reading read_with(const ColumnSearch& search, TableSurvey* survey = nullptr) const {
    const auto read_values = [&](const TakeReading& take) {
      const TableSurvey found = read_column_values(files_, output_, search, take);
      if (survey != nullptr) *survey = found;
    };
    return choose(output_, read_values).value_or(missing_value(""));
  }

  [[nodiscard]] Alternative in_table(std::size_t number) const {
    ColumnSearch search = search_;
    search.tables = {number, number};
    return {read_with(search), fmt::format("table = {}", number)};
  }

  /// `of_all` is the reading from all tables together.
  [[nodiscard]] Reading with_tables_settled(const Reading& of_all) const {
    const Alternative all{of_all, fmt::format(R"(table = "{}")", kAllTables)};
    if (const auto number = survey_.unrelated; number && number != survey_.uncertain) {
      return one_of(
          fmt::format("{} tables have this column, and they hold different things", survey_.tables),
          in_table(*number - 1), in_table(*number));
    }
    if (const auto number = survey_.uncertain) {
      ColumnSearch above = search_;
      above.tables.last = *number - 1;
      if (survey_.unrelated || !read_with(above).has_same_value(of_all))
        return one_of(
            "the rows after a break may belong to a second table", in_table(*number - 1),
            in_table(*number - 1).reading.has_same_value(of_all) ? in_table(*number) : all);
    }
    if (depends_on_the_run() && !survey_.uncertain) {
      const Alternative last{in_table(survey_.tables).reading,
                             fmt::format(R"(table = "{}")", kLastTable)};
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
    if (output_.take() == v1::OutputSpec::TAKE_LAST) return false;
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
  ColumnSearch search_;
  TableSurvey survey_;
};

}  // namespace

Reading read_column(const ResultFiles& files, const v1::OutputSpec& output) {
  return ColumnReader(files, output).read();
}

}  // namespace sextant
