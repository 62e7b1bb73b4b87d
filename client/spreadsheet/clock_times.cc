#include "client/spreadsheet/clock_times.h"

#include <re2/re2.h>

#include <algorithm>
#include <chrono>

#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr double kDay = 86'400;

const RE2& time_pattern() {
  static const RE2 kTime(
      R"((?:(\d+[-/.]\d+(?:[-/.]\d+)?)(?:T|\s+))?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*((?i)[ap]m)?Z?)");
  return kTime;
}

/// None for a date with slashes after a day or a month, which countries write in different orders.
std::optional<double> seconds_of_date(const std::string& date) {
  static const RE2 kYearFirst(R"((\d{4})[-/.](\d\d?)[-/.](\d\d?))");
  static const RE2 kDayFirst(R"((\d\d?)\.(\d\d?)\.(\d{4}))");
  int year = 0;
  int month = 0;
  int day = 0;
  if (!RE2::FullMatch(date, kYearFirst, &year, &month, &day) &&
      !RE2::FullMatch(date, kDayFirst, &day, &month, &year))
    return std::nullopt;
  const std::chrono::year_month_day calendar = std::chrono::year(year) / month / day;
  if (!calendar.ok()) return std::nullopt;
  return kDay * static_cast<double>(std::chrono::sys_days(calendar).time_since_epoch().count());
}

ReadNumber no_time(std::string_view cell, std::string_view cause_and_cure) {
  return {.problem = in_quotes(cell) + " " + std::string(cause_and_cure), .has_cure = true};
}

}  // namespace

bool Clock::is_time(std::string_view cell) {
  return RE2::FullMatch(cell, time_pattern());
}

ReadNumber Clock::seconds_at(std::string_view cell) {
  std::string date;
  double hours = 0.0;
  double minutes = 0.0;
  std::string seconds;
  std::string half;
  if (!RE2::FullMatch(cell, time_pattern(), &date, &hours, &minutes, &seconds, &half))
    return no_time(cell, "is no time of day, as the first row has; mend it");
  const bool is_stopwatch =
      date.empty() && half.empty() && (first_.empty() ? hours == 0 : origin_ == 0);
  if (seconds.empty() && date.empty() && (is_stopwatch || hours > 24))
    return no_time(cell, "may be hours and minutes, or minutes and seconds; write all three");
  if (!half.empty()) hours = (hours == 12 ? 0 : hours) + (lower_case(half) == "pm" ? 12 : 0);
  std::ranges::replace(seconds, ',', '.');
  double time = 3600 * hours + 60 * minutes + read_number(seconds).value.value_or(0);

  if (first_.empty()) first_date_ = date;
  const std::optional<double> day = seconds_of_date(date);
  if (date != first_date_ && !(day && seconds_of_date(first_date_)))
    return no_time(cell, "has a date that is ambiguous or wrong; write dates as 2024-03-01");
  // A clock that goes back by over half a day has passed midnight.
  if (date.empty() && !first_.empty() && time + kDay * midnights_ < latest_ - kDay / 2)
    ++midnights_;
  time += day.value_or(kDay * midnights_);
  latest_ = time;
  if (first_.empty()) {
    first_ = is_stopwatch ? "0:00:00" : cell;
    origin_ = is_stopwatch ? 0 : time;
  }
  return {.value = time - origin_};
}

std::string Clock::meaning() const {
  return first_.empty() ? "" : "the seconds since " + first_;
}

}  // namespace sextant
