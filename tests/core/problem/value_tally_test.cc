#include "sextant/value_tally.h"

#include <gtest/gtest.h>

namespace sextant {
namespace {

bool is_flag_with(const std::vector<double>& values, const Variable& variable = {}) {
  ValueTally tally;
  for (const double each : values) tally.add(each);
  return tally.is_flag_of({.upper = 0}, {.variables = {variable}});
}

TEST(ValueTally, AFlagIsConstantOrHoldsAtOneValueAndIsWholeOrHasTwo) {
  EXPECT_TRUE(is_flag_with({0.7, 0.7, 0.7}));
  EXPECT_TRUE(is_flag_with({1, 0, 3, 0}));
  EXPECT_TRUE(is_flag_with({0.5, 0, 0.5, 0, 0, 0.5, 0}));
  EXPECT_FALSE(is_flag_with({0.5, 0, 0.5})) << "as after the first stencil";
  EXPECT_FALSE(is_flag_with({-2, 0, 3, 0})) << "it shows how much room is left";
  EXPECT_FALSE(is_flag_with({0, 0.3, 0, 1.7, 0, 0.2, 0})) << "clipped";
  EXPECT_FALSE(is_flag_with({1, 0, 3, 0}, {.integer = true}));
}

}  // namespace
}  // namespace sextant
