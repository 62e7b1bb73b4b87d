#include "bench/solver/halves.h"

#include <gtest/gtest.h>

#include <vector>

namespace sextant::bench {
namespace {

TEST(Halves, TheVariantsOfAProblemAreOnOneSide) {
  const std::vector<std::vector<const char*>> families = {
      {"HS100", "HS100MOD", "HS100-flag", "HS100MOD-int"},
      {"LUKVLE4", "LUKVLI4", "LUKVLI4C"},
      {"MW19", "MW24", "MAX22"},
      {"Misra1a-1", "Misra1d-2"},
      {"TENBARS1", "TENBARS4"}};
  for (const auto& family : families) {
    for (const char* each : family) EXPECT_EQ(half_of(each), half_of(family[0])) << each;
  }
}

TEST(Halves, TheSplitIsFixedAndAboutEven) {
  int first = 0;
  for (int number = 1; number <= 119; ++number)
    first += half_of("HS" + std::to_string(number)) == 1 ? 1 : 0;
  EXPECT_EQ(first, 64);
}

}  // namespace
}  // namespace sextant::bench
