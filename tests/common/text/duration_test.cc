#include "common/text/duration.h"

#include <gtest/gtest.h>

namespace sextant {
namespace {

TEST(Durations, AreReadWithUnitsOrAsSlurmWritesThem) {
  const std::vector<std::pair<const char*, double>> cases = {
      {"90s", 90},       {"10m", 600},     {"1h30m", 5400},   {"1h 30 min", 5400},
      {"3d", 259200},    {"0.5s", 0.5},    {"30", 1800},      {"10:30", 630},
      {"2:00:00", 7200}, {"1-12", 129600}, {"1-0:30", 88200}, {"1-00:00:05", 86405}};
  for (const auto& [text, seconds] : cases) EXPECT_EQ(parse_duration(text), seconds) << text;
  for (const char* text : {"", "h", "1h30", "-5s", "1,5h", "3 fortnights", "1:2:3:4"}) {
    EXPECT_EQ(parse_duration(text), std::nullopt) << text;
  }
}

TEST(Durations, AreShownInTheirTwoLargestUnits) {
  EXPECT_EQ(format_duration(0.25), "0.25s");
  EXPECT_EQ(format_duration(59.6), "1m00s");
  EXPECT_EQ(format_duration(7800), "2h10m");
  EXPECT_EQ(format_duration(76 * 3600), "3d04h");
}

}  // namespace
}  // namespace sextant
