#include "common/text/duration.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr int kMinute = 60;
constexpr int kHour = 60 * kMinute;
constexpr int kDay = 24 * kHour;

/// Of digits, which may be absent. Nine at most, so that no sum overflows a clock.
double amount_of(const std::string& digits) {
  return read_number(digits).value.value_or(0.0);
}

std::optional<double> parse_slurm_form(std::string_view text) {
  static const RE2 kForm(R"((?:(\d{1,9})-)?(\d{1,9})(?::(\d{1,9}))?(?::(\d{1,9}))?)");
  std::string days;
  std::string first;
  std::string second;
  std::string third;
  if (!RE2::FullMatch(text, kForm, &days, &first, &second, &third)) return std::nullopt;
  if (days.empty() && third.empty()) return amount_of(first) * kMinute + amount_of(second);
  return amount_of(days) * kDay + amount_of(first) * kHour + amount_of(second) * kMinute +
         amount_of(third);
}

std::optional<double> parse_with_units(std::string_view text) {
  static const RE2 kTerm(R"((\d{1,9}(?:\.\d+)?)\s*([a-z]+)\s*)");
  static const std::map<std::string, double> kUnits = {
      {"ms", 1e-3},   {"s", 1},        {"sec", 1},       {"second", 1},
      {"seconds", 1}, {"m", kMinute},  {"min", kMinute}, {"minute", kMinute},
      {"h", kHour},   {"hour", kHour}, {"hours", kHour}, {"minutes", kMinute},
      {"d", kDay},    {"day", kDay},   {"days", kDay},   {"w", 7 * kDay}};
  re2::StringPiece rest(text);
  double seconds = 0.0;
  std::string amount;
  std::string unit;
  while (!rest.empty()) {
    if (!RE2::Consume(&rest, kTerm, &amount, &unit) || !kUnits.contains(unit)) return std::nullopt;
    seconds += amount_of(amount) * kUnits.at(unit);
  }
  return seconds;
}

}  // namespace

std::optional<double> parse_duration(std::string_view text) {
  const std::string plain = lower_case(trim(text));
  if (plain.empty()) return std::nullopt;
  if (const auto seconds = parse_slurm_form(plain)) return seconds;
  return parse_with_units(plain);
}

std::string format_duration(double seconds) {
  if (seconds < 9.95) return fmt::format("{:.{}f}s", std::max(seconds, 0.0), seconds < 1 ? 2 : 1);
  const long long whole = std::llround(seconds);
  if (whole < kMinute) return fmt::format("{}s", whole);
  if (whole < kHour) return fmt::format("{}m{:02}s", whole / kMinute, whole % kMinute);
  if (whole < kDay) return fmt::format("{}h{:02}m", whole / kHour, whole % kHour / kMinute);
  return fmt::format("{}d{:02}h", whole / kDay, whole % kDay / kHour);
}

}  // namespace sextant
