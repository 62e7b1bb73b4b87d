#include "common/table/summaries.h"

#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <string>
#include <vector>

namespace sextant {
namespace {

using Values = std::span<const double>;

double count(Values values) {
  return static_cast<double>(values.size());
}

double sum(Values values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

double mean(Values values) {
  return sum(values) / count(values);
}

double median(Values values) {
  std::vector<double> sorted(values.begin(), values.end());
  std::ranges::sort(sorted);
  return (sorted[sorted.size() / 2] + sorted[(sorted.size() - 1) / 2]) / 2;
}

double variance(Values values) {
  const double centre = mean(values);
  double squares = 0.0;
  for (const double value : values) squares += (value - centre) * (value - centre);
  return squares / (count(values) - 1);
}

struct Statistic {
  std::string_view label;
  double (*of)(Values);
};

const Statistic* statistic_named(std::string_view cell) {
  static constexpr std::array<Statistic, 10> kStatistics = {{
      {"(?:grand |sub)?(?:totals?|sum|summe|gesamt)|net|overall|σ", sum},
      {"mean|average|avg|mittelwert", mean},
      {"median", median},
      {"min(?:imum)?", [](Values values) { return std::ranges::min(values); }},
      {"max(?:imum)?", [](Values values) { return std::ranges::max(values); }},
      {"range", [](Values values) { return std::ranges::max(values) - std::ranges::min(values); }},
      {"count|anzahl", count},
      {"var(?:iance)?", variance},
      {R"(s\.?d|std|st(?:d|and(?:ard)?)?[\s._]*dev(?:iation)?|stabw|standardabweichung)",
       [](Values values) { return std::sqrt(variance(values)); }},
      {R"(sem|st(?:d|and(?:ard)?)?[\s._]*err(?:or)?)",
       [](Values values) { return std::sqrt(variance(values) / count(values)); }},
  }};
  // Each row with a label comes here, so one search finds any of them.
  static const RE2 kAny([] {
    std::string pattern;
    for (const Statistic& each : kStatistics)
      pattern += (pattern.empty() ? "(" : "|(") + std::string(each.label) + ")";
    return "(?i)(?:" + pattern + R"()\.?(?:\s+values?)?:?)";
  }());
  if (!RE2::FullMatch(cell, kAny)) return nullptr;
  std::array<re2::StringPiece, kStatistics.size() + 1> groups;
  kAny.Match(cell, 0, cell.size(), RE2::ANCHOR_BOTH, groups.data(), groups.size());
  const auto* const found = std::find_if_not(groups.begin() + 1, groups.end(),
                                             [](const auto& each) { return each.empty(); });
  return &kStatistics.at(found - groups.begin() - 1);
}

}  // namespace

bool is_summary_label(std::string_view cell) {
  return statistic_named(cell) != nullptr;
}

bool is_label_of_extreme(std::string_view cell) {
  const Statistic* const statistic = statistic_named(cell);
  return statistic == statistic_named("min") || statistic == statistic_named("max");
}

bool sums_up(std::string_view label, double value, Values above) {
  const Statistic* const statistic = statistic_named(label);
  if (statistic == nullptr || above.size() < 2) return false;
  // A number that is rounded to two digits may be off by so much.
  constexpr double kRounding = 0.05;
  const double expected = statistic->of(above);
  return std::abs(value - expected) <= kRounding * std::abs(expected);
}

}  // namespace sextant
