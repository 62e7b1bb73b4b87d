#include "common/simulator/later_run.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/table/headings.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {

LaterRun::LaterRun(const TextTable& table, std::string column, bool wants_last_run)
    : heading_(table.heading), column_(std::move(column)), wants_last_run_(wants_last_run) {
  if (wants_last_run) names_ = table.layout.headings;
}

void LaterRun::add_row(std::optional<double> value) {
  last_value_ = value;
  own_values_ = all_values_ = 0;
  has_text_ = false;
  repeats_last_row_ = false;
}

bool LaterRun::add(std::string_view line) {
  // The run has ended before its first row. Just below the rows, it would be an empty page.
  if (std::exchange(has_text_, true) && wants_last_run_ && trim(line) == heading_) {
    repeats_last_row_ = false;
    return true;
  }
  bool has_value = false;
  for (std::size_t sign = line.find('='); sign != std::string_view::npos && !heading_.empty();
       sign = line.find('=', sign + 1)) {
    std::string_view name = trim(line.substr(0, sign));
    name.remove_prefix(name.find_last_of(" \t") + 1);
    // The first column is a time, which any line of a log may give.
    if (name != column_ &&
        (names_.empty() || std::find(names_.begin() + 1, names_.end(), name) == names_.end()))
      continue;
    const std::string_view rest = trim(line.substr(sign + 1));
    const std::optional<double> value =
        read_number(rest.substr(0, rest.find_first_of(" \t,;"))).value;
    if (!value) continue;
    has_value = true;
    ++all_values_;
    if (name != column_) continue;
    ++own_values_;
    // A closing line may round the last row's value to three digits.
    repeats_last_row_ = last_value_ && std::abs(*value - *last_value_) <= 5e-3 * std::abs(*value);
  }
  // A closing line gives each value once. In a run, they come again and again, and there are more.
  return has_value && (own_values_ > 1 || all_values_ > 2);
}

bool LaterRun::is_in(const TextTable& later) const {
  return !column_.empty() && std::ranges::any_of(later.lines_above, [&](const std::string& line) {
    const auto is_here = [&](const std::string& name) {
      return !name.empty() && mentions_heading(line, name);
    };
    return is_here(column_) && std::ranges::count_if(names_, is_here) > 1;
  });
}

}  // namespace sextant
