#include "client/campaign_file/measurements.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "client/spreadsheet/clock_times.h"
#include "client/spreadsheet/markers.h"
#include "client/spreadsheet/measured_rows.h"
#include "client/spreadsheet/spreadsheet_numbers.h"
#include "common/os/files.h"
#include "common/spec/output_sources.h"
#include "common/table/summaries.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"
#include "sextant/history.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

/// It is read into memory whole, and holds a million rows.
constexpr std::size_t kLargestDataFile = std::size_t{64} << 20U;

bool has_x(const v1::FitSpec& fit) {
  return !fit.x().empty() || fit.x_number() > 0;
}

/// The keys that name a column, and the heading or the number that each gives.
ImportNames columns_of(const v1::FitSpec& fit) {
  ImportNames sought{.is_for_fit = true};
  const auto add = [&](const std::string& key, const std::string& heading, std::size_t number) {
    if (number > 0) sought.given_numbers[key] = number;
    if (number == 0) sought.given_headings[key] = heading;
    sought.names.push_back(key);
  };
  add("column", fit.column().empty() ? fit.name() : fit.column(), fit.column_number());
  if (fit.has_sigma_column()) add("sigma", fit.sigma_column(), 0);
  if (has_x(fit)) add("x", fit.x(), fit.x_number());
  if (!fit.where().empty()) sought.further_heading = fit.where(0).name();
  return sought;
}

TableKeys table_keys_of(const v1::FitSpec& fit) {
  TableKeys keys{{fit.table_title(), fit.table_number()}, separator_of(fit)};
  if (fit.totals() != v1::OutputSpec::TOTALS_AUTO)
    keys.keeps_totals = fit.totals() == v1::OutputSpec::TOTALS_KEEP;
  // Rows that are chosen by their label are meant, whatever it is.
  const auto names_total = [](const v1::FitSpec::Cell& cell) {
    return is_summary_label(cell.value());
  };
  if (std::ranges::any_of(fit.where(), names_total)) keys.keeps_totals = true;
  return keys;
}

std::optional<char> decimal_mark_of(const v1::FitSpec& fit) {
  if (fit.decimal() == v1::FitSpec::DECIMAL_AUTO) return std::nullopt;
  return fit.decimal() == v1::FitSpec::DECIMAL_COMMA ? ',' : '.';
}

class MeasurementReader {
 public:
  MeasurementReader(const v1::FitSpec& fit, std::string_view text)
      : fit_(fit),
        found_(read_measured_rows(text, columns_of(fit), table_keys_of(fit))),
        style_(found_.separator, decimal_mark_of(fit),
               R"(decimal = "point" or decimal = "comma")") {}

  v1::Measurements read() && {
    for (const v1::FitSpec::Cell& wanted : fit_.where()) keep_rows_with(wanted);
    for (const ImportRow& row : found_.rows) {
      for (const auto& [key, column] : found_.header.columns)
        style_.observe(row.cells[column], row.line);
    }
    const std::vector<std::string> marked_rows = empty_marked_rows();
    std::vector<std::string> empty_rows;
    for (const ImportRow& row : found_.rows) {
      if (!is_not_measured(cell_in(row, "column"))) {
        add(row);
        continue;
      }
      add_gap();
      if (std::ranges::count(marked_rows, std::to_string(row.line)) == 0)
        empty_rows.push_back(std::to_string(row.line));
    }
    if (empty_rows.size() + marked_rows.size() == found_.rows.size())
      throw ImportError(found_.rows.front().line, "the column is empty from here on; name another");
    if (measurements_.values().empty())
      throw ImportError(found_.rows.front().line,
                        "no `x` from here on is within `x_min` and `x_max`; widen them");
    for (const auto& [key, wanted] : columns_of(fit_).given_headings) {
      const std::string& heading = found_.header.headings[found_.header.columns.at(key)];
      if (lower_case(heading) != lower_case(wanted))
        measurements_.add_notes(
            fmt::format("{} is read from the column {}", in_quotes(wanted), in_quotes(heading)));
    }
    for (const std::string& note : found_.notes()) measurements_.add_notes(note);
    if (!clock_.meaning().empty())
      measurements_.add_notes(
          fmt::format("the `x` of the fit {} is {}", fit_.name(), clock_.meaning()));
    note_left_out("not measured", empty_rows);
    note_left_out("an instrument's mark for an overload or for no value", marked_rows);
    return std::move(measurements_);
  }

 private:
  [[nodiscard]] const std::string& cell_in(const ImportRow& row, const std::string& key) const {
    return row.cells[found_.header.columns.at(key)];
  }

  void note_left_out(std::string_view cause, const std::vector<std::string>& rows) {
    if (rows.empty()) return;
    measurements_.add_notes(
        fmt::format("left out of the fit {} as {}: row {}", fit_.name(), cause, listed(rows)));
  }

  void keep_rows_with(const v1::FitSpec::Cell& wanted) {
    const std::vector<std::string>& headings = found_.header.headings;
    const std::size_t top = found_.rows.front().line;
    const std::vector<std::size_t> columns = columns_like(wanted.name(), headings);
    if (columns.size() != 1) {
      throw ImportError(
          top, fmt::format("`where` names {}, which must be the heading of one column; {}",
                           in_quotes(wanted.name()), did_you_mean(wanted.name(), headings)));
    }
    NumberStyle style = style_;
    std::set<std::string> others;
    for (const ImportRow& row : found_.rows) style.observe(row.cells[columns[0]], row.line);
    const std::optional<double> number = NumberStyle(',', '.', "").read(wanted.value()).value;
    std::erase_if(found_.rows, [&](const ImportRow& row) {
      const std::string& cell = row.cells[columns[0]];
      if (cell.empty() && !wanted.value().empty() && !is_not_measured(cell_in(row, "column"))) {
        throw ImportError(
            row.line,
            fmt::format(
                "its cell under {} is empty, as a merged cell is saved; fill it in for `where`",
                in_quotes(headings[columns[0]])));
      }
      if (composed(cell) == composed(wanted.value()) ||
          (number && style.read(cell).value == number))
        return false;
      others.insert(cell);
      return true;
    });
    if (!found_.rows.empty()) return;
    throw ImportError(
        top, fmt::format("no row has {} under {}, as `where` asks; {}", in_quotes(wanted.value()),
                         in_quotes(headings[columns[0]]),
                         did_you_mean(wanted.value(), std::vector(others.begin(), others.end()))));
  }

  /// Takes the measurement out of each row that has a marker such as 9.9E+37, and lists them.
  std::vector<std::string> empty_marked_rows() {
    std::set<std::size_t> marked;
    for (const auto& [key, column] : found_.header.columns) {
      std::vector<double> values;
      values.reserve(found_.rows.size());
      for (const ImportRow& row : found_.rows)
        values.push_back(style_.read(row.cells[column]).value.value_or(0));
      const std::vector<bool> are_markers = find_markers(values);
      for (std::size_t i = 0; i < values.size(); ++i) {
        // Abscissae such as frequencies may well be so far apart.
        if (are_markers[i] && (key != "x" || is_failure_value(values[i]))) marked.insert(i);
      }
    }
    std::vector<std::string> lines;
    for (const std::size_t i : marked) {
      found_.rows[i].cells[found_.header.columns.at("column")].clear();
      lines.push_back(std::to_string(found_.rows[i].line));
    }
    return lines;
  }

  [[nodiscard]] double number_in(const ImportRow& row, const std::string& key) {
    const std::size_t column = found_.header.columns.at(key);
    const std::string& cell = row.cells[column];
    const bool is_time = key == "x" && (!clock_.meaning().empty() ||
                                        (measurements_.x().empty() && Clock::is_time(cell)));
    ReadNumber number = is_time ? clock_.seconds_at(cell) : style_.read(cell);
    if (number.value && key == "sigma" && *number.value <= 0)
      number = {.problem = in_quotes(row.cells[column]) + " is not above 0, as a sigma must be"};
    if (number.value) return *number.value;
    throw ImportError(
        row.line,
        fmt::format("in the column {}, {}",
                    found_.header.headings[column].empty()
                        ? std::to_string(column + 1)
                        : in_quotes(found_.header.headings[column]),
                    number.problem_with(
                        "; mend the cell, or empty the measured value to leave the row out")));
  }

  void add(const ImportRow& row) {
    if (has_x(fit_)) {
      const double x = number_in(row, "x");
      if ((fit_.has_x_min() && x < fit_.x_min()) || (fit_.has_x_max() && x > fit_.x_max())) return;
      measurements_.add_x(x);
    }
    measurements_.add_values(number_in(row, "column"));
    if (fit_.has_sigma_column()) measurements_.add_sigma(number_in(row, "sigma"));
  }

  /// Without abscissae, the row keeps its place, since the rows go with the output's elements.
  void add_gap() {
    if (has_x(fit_)) return;
    measurements_.add_values(std::nan(""));
    if (fit_.has_sigma_column()) measurements_.add_sigma(std::nan(""));
  }

  const v1::FitSpec& fit_;
  ImportRows found_;
  NumberStyle style_;
  Clock clock_;
  v1::Measurements measurements_;
};

/// For `sextant checkout`. A larger one would take the room that a spec has for input files.
void add_data_file(const std::filesystem::path& folder, const std::string& path,
                   v1::CampaignSource& source) {
  constexpr std::uintmax_t kMostStoredBytes = std::uintmax_t{4} << 20U;
  std::error_code is_a_pipe;
  const std::uintmax_t size = std::filesystem::file_size(folder / path, is_a_pipe);
  if (is_a_pipe || source.ByteSizeLong() + size > kMostStoredBytes ||
      std::ranges::count(source.data_files(), path, &v1::InputFile::path) > 0)
    return;
  v1::InputFile& file = *source.add_data_files();
  file.set_path(path);
  file.set_content(read_file(folder / path));
}

}  // namespace

void add_measurements(const Entry& fits, const std::filesystem::path& folder,
                      v1::CampaignSpec& spec) {
  for (v1::FitSpec& fit : *spec.mutable_fit()) {
    const Entry& table = *fits.find(fit.name());
    const Entry& data = table.require("data", R"(data = "test.csv")");
    for (const char* key : {"column", "x"}) {
      const Entry* given = table.find(key);
      if (given != nullptr && !given->is_text() && given->count() == 0)
        given->refuse("give the column's heading, or its number from 1");
    }
    for (const char* key : {"x_min", "x_max"}) {
      if (const Entry* given = table.find(key); given != nullptr && !has_x(fit))
        given->refuse("it is for `x`; give that, or remove it");
    }
    if (has_x(fit) == fit.simulated_x().empty()) {
      table.refuse(
          !has_x(fit)
              ? "`x` is missing; name the column with the measured abscissae"
              : "`simulated_x` is missing; name the list output with the simulated abscissae");
    }
    // The data of [fit.cold.force] have the heading "force".
    const std::size_t dot = fit.name().find('.');
    if (table.find("column") == nullptr && dot != std::string::npos &&
        std::ranges::count(spec.cases(), fit.name().substr(0, dot), &v1::CaseSpec::name) > 0)
      fit.set_column(fit.name().substr(dot + 1));
    try {
      *fit.mutable_measurements() =
          MeasurementReader(fit, read_text_file(folder / fit.data(), kLargestDataFile)).read();
      add_data_file(folder, fit.data(), *spec.mutable_source());
    } catch (const ImportError& error) {
      data.refuse(fmt::format("{}, {}", printable(fit.data()), error.what()));
    } catch (const std::system_error& error) {
      data.refuse(
          fmt::format("cannot read {} ({}); give the path of a text file of at most {} MiB, from "
                      "the campaign file's folder",
                      in_quotes(fit.data()), error.code().message(), kLargestDataFile >> 20U));
    }
  }
}

}  // namespace sextant
