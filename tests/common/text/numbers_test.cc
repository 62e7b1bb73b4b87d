#include "common/text/numbers.h"

#include <gmock/gmock.h>

#include <bit>
#include <cmath>
#include <random>

namespace sextant {
namespace {

TEST(Numbers, AreReadAsProgramsPrintThem) {
  for (const char* text : {"125", "+125.", "1.25e2", "1.25D+02", "1.25d2", "0.125+003", ".125E3",
                           "12500.0-002", " 125 MPa", "125MPa", "125 m/s^2", "125 1/s", "125\r",
                           "125,", "125 at= 3.0", "125\xB0", "125 (converged)"}) {
    EXPECT_EQ(read_number(text).value, 125.0) << text;
  }
  EXPECT_EQ(read_number("−2.5").value, -2.5);
  EXPECT_EQ(read_number("1e-999").value, 0.0);
}

TEST(Numbers, AreRefusedWithTheCauseRatherThanMisread) {
  const std::vector<std::pair<const char*, const char*>> cases = {{"********", "too wide"},
                                                                  {"NaN", "not finite"},
                                                                  {"-Infinity", "not finite"},
                                                                  {"-nan(ind)", "not finite"},
                                                                  {"1.#INF", "not finite"},
                                                                  {"1e999", "not finite"},
                                                                  {"1,250.5", "ambiguous"},
                                                                  {"1,5", "ambiguous"},
                                                                  {"1.250,5", "ambiguous"},
                                                                  {"1 250", "ambiguous"},
                                                                  {"1'250", "ambiguous"},
                                                                  {"1.2.3", "ambiguous"},
                                                                  {"4.7k", "multiplier"},
                                                                  {"1.25e", "cut-off"},
                                                                  {"1.25E+", "cut-off"},
                                                                  {"1.5 E+03", "cut-off"},
                                                                  {"1/3", "plain"},
                                                                  {"0.5, 0.7", "more than one"},
                                                                  {"0.5 -> 0.4", "more than one"},
                                                                  {"2 * x", "plain"},
                                                                  {"125-", "plain"},
                                                                  {"2 x 10^3", "plain"},
                                                                  {"1.5-2.5", "plain"},
                                                                  {"0x1F", "plain"},
                                                                  {"12:30", "plain"},
                                                                  {"none", "not a number"},
                                                                  {"", "empty"}};
  for (const auto& [text, cause] : cases) {
    const ReadNumber number = read_number(text);
    EXPECT_EQ(number.value, std::nullopt) << text;
    EXPECT_THAT(number.problem, testing::HasSubstr(cause)) << text;
  }
}

TEST(Numbers, InACellMayHaveADecimalCommaThatCannotGroupThousands) {
  EXPECT_EQ(read_cell_number("-1,25").value, -1.25);
  EXPECT_EQ(read_cell_number("0,125").value, 0.125);
  EXPECT_EQ(read_cell_number("1,250").value, std::nullopt);
}

TEST(Numbers, RoundTripForEveryBitPattern) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20'000; ++i) {
    const auto value = std::bit_cast<double>(random());
    if (std::isfinite(value)) {
      ASSERT_EQ(read_number(format_exact(value)).value, value);
    }
  }
  EXPECT_EQ(format_exact(34), "34.0");
  EXPECT_EQ(format_exact(1e22), "1.0e+22");
}

}  // namespace
}  // namespace sextant
