#include "client/spreadsheet/markers.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <cmath>

#include "sextant/history.h"

namespace sextant {

std::vector<bool> find_markers(std::span<const double> values) {
  const auto may_be_marker = [](double value) {
    // Nines, the ends of a 16-bit converter's range, and whatever is near that of a float's.
    static const RE2 kMarker(R"(-?(?:9{3,}(?:\.9+|\.25)?|3276[78]|65535))");
    return is_failure_value(value) || std::abs(value) >= 1e37 ||
           (std::abs(value) >= 999 && RE2::FullMatch(fmt::format("{}", value), kMarker));
  };
  double largest = 0.0;
  bool has_negative = false;
  std::vector<bool> are_markers;
  for (const double value : values) {
    are_markers.push_back(may_be_marker(value));
    if (are_markers.back()) continue;
    largest = std::max(largest, std::abs(value));
    has_negative = has_negative || value < 0;
  }
  // Nearer to the others, it may have been measured. Markers are negative more often than values.
  for (std::size_t i = 0; i < values.size(); ++i) {
    const bool is_far =
        values[i] < 0 ? !has_negative || -values[i] > 10 * largest : values[i] > 100 * largest;
    are_markers[i] = are_markers[i] && is_far && (largest > 0 || is_failure_value(values[i]));
  }
  return are_markers;
}

}  // namespace sextant
