#include "client/campaign_file/measurements.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "client/spreadsheet/measured_rows.h"
#include "client/spreadsheet/spreadsheet_numbers.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

/// It is read into memory whole, and holds a million rows.
constexpr std::size_t kLargestDataFile = std::size_t{64} << 20U;

/// The keys that name a column, and the heading that each gives.
ImportNames columns_of(const v1::FitSpec& fit) {
  ImportNames sought{
      .given_headings = {{"column", fit.column().empty() ? fit.name() : fit.column()}},
      .is_for_fit = true};
  if (!fit.x().empty()) sought.given_headings["x"] = fit.x();
  if (fit.has_sigma_column()) sought.given_headings["sigma"] = fit.sigma_column();
  for (const auto& [key, heading] : sought.given_headings) sought.names.push_back(key);
  return sought;
}

std::optional<char> decimal_mark_of(const v1::FitSpec& fit) {
  if (fit.decimal() == v1::FitSpec::DECIMAL_AUTO) return std::nullopt;
  return fit.decimal() == v1::FitSpec::DECIMAL_COMMA ? ',' : '.';
}

class MeasurementReader {
 public:
  MeasurementReader(const v1::FitSpec& fit, std::string_view text)
      : fit_(fit),
        found_(read_measured_rows(text, columns_of(fit), /*keeps_places=*/fit.x().empty())),
        style_(found_.separator, decimal_mark_of(fit),
               R"(decimal = "point" or decimal = "comma")") {}

  v1::Measurements read() && {
    for (const ImportRow& row : found_.rows) {
      for (const auto& [key, column] : found_.header.columns)
        style_.observe(row.cells[column], row.line);
    }
    std::vector<std::string> empty_rows;
    for (const ImportRow& row : found_.rows) {
      if (is_not_measured(row.cells[found_.header.columns.at("column")])) {
        empty_rows.push_back(std::to_string(row.line));
        add_gap();
      } else {
        add(row);
      }
    }
    if (empty_rows.size() == found_.rows.size())
      throw ImportError(found_.rows.front().line, "the column is empty from here on; name another");
    for (const auto& [key, wanted] : columns_of(fit_).given_headings) {
      const std::string& heading = found_.header.headings[found_.header.columns.at(key)];
      if (lower_case(heading) != lower_case(wanted))
        measurements_.add_notes(
            fmt::format("{} is read from the column {}", in_quotes(wanted), in_quotes(heading)));
    }
    for (const std::string& note : found_.notes()) measurements_.add_notes(note);
    if (!empty_rows.empty())
      measurements_.add_notes(fmt::format("left out of the fit {} as not measured: row {}",
                                          fit_.name(), listed(empty_rows)));
    return std::move(measurements_);
  }

 private:
  [[nodiscard]] double number_in(const ImportRow& row, const std::string& key) const {
    const std::size_t column = found_.header.columns.at(key);
    ReadNumber number = style_.read(row.cells[column]);
    if (number.value && key == "sigma" && *number.value <= 0)
      number = {.problem = in_quotes(row.cells[column]) + " is not above 0, as a sigma must be"};
    if (number.value) return *number.value;
    throw ImportError(
        row.line,
        fmt::format("in the column {}, {}", in_quotes(found_.header.headings[column]),
                    number.problem_with(
                        "; mend the cell, or empty the measured value to leave the row out")));
  }

  void add(const ImportRow& row) {
    measurements_.add_values(number_in(row, "column"));
    if (!fit_.x().empty()) measurements_.add_x(number_in(row, "x"));
    if (fit_.has_sigma_column()) measurements_.add_sigma(number_in(row, "sigma"));
  }

  /// Without abscissae, the row keeps its place, since the rows go with the output's elements.
  void add_gap() {
    if (!fit_.x().empty()) return;
    measurements_.add_values(std::nan(""));
    if (fit_.has_sigma_column()) measurements_.add_sigma(std::nan(""));
  }

  const v1::FitSpec& fit_;
  ImportRows found_;
  NumberStyle style_;
  v1::Measurements measurements_;
};

}  // namespace

void add_measurements(const Entry& fits, const std::filesystem::path& folder,
                      v1::CampaignSpec& spec) {
  for (v1::FitSpec& fit : *spec.mutable_fit()) {
    const Entry& table = *fits.find(fit.name());
    const Entry& data = table.require("data", R"(data = "test.csv")");
    if (fit.x().empty() != fit.simulated_x().empty()) {
      table.refuse(
          fit.x().empty()
              ? "`x` is missing; name the column with the measured abscissae"
              : "`simulated_x` is missing; name the list output with the simulated abscissae");
    }
    // The data of [fit.cold.force] have the heading "force".
    const std::size_t dot = fit.name().find('.');
    if (fit.column().empty() && dot != std::string::npos &&
        std::ranges::count(spec.cases(), fit.name().substr(0, dot), &v1::CaseSpec::name) > 0)
      fit.set_column(fit.name().substr(dot + 1));
    try {
      *fit.mutable_measurements() =
          MeasurementReader(fit, read_text_file(folder / fit.data(), kLargestDataFile)).read();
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
