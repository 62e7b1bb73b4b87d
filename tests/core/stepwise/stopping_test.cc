// The checks that stepwise methods apply to their own reason for a stop.
#include <gmock/gmock.h>

#include "tests/core/scenario.h"

namespace sextant::testing {
namespace {

TEST(StepwiseStop, NamesAVariableWhoseGuessedUnitIsTooSmall) {
  // The stopping tests of these methods hold at once in x1, whose unit is guessed as 1e-8.
  for (const char* method : {"sqpdfo-classic", "ecdfo", "fd-sqp", "dynamic-q"}) {
    const Stop stop =
        bowl_over(from(1e-8)).solve({.method = method}, {.max_evaluations = 2000}).stop;
    EXPECT_EQ(stop.reason, StopReason::kStalled) << method;
    EXPECT_THAT(stop.explanation, ::testing::ContainsRegex("x1.*scale")) << method;
  }
}

}  // namespace
}  // namespace sextant::testing
