#include "common/text/layout.h"

#include <gtest/gtest.h>

#include "common/text/strings.h"

namespace sextant {
namespace {

TEST(Layout, AlignsColumnsInAnyScript) {
  EXPECT_EQ(format_table({{"翼幅", "1"}, {"é", "2"}}), "翼幅  1\né     2\n");
}

TEST(Layout, CutsLongTextButNoNumber) {
  EXPECT_EQ(format_table({{std::string(50, 'n'), "-1.234567e+100"}}, 32),
            "nnnnnnnnnnnnn...  -1.234567e+100\n");
}

TEST(Layout, WrapsBetweenWords) {
  EXPECT_EQ(wrapped("one two three", 10, 2), "  one two\n  three\n");
  EXPECT_EQ(wrapped("run `a b c` now", 8), "run\n`a b c`\nnow\n");
}

TEST(Suggestions, AreMadeOnlyForALikelySlip) {
  const std::vector<std::string> keys = {"timeout", "templates", "max_evaluations"};
  EXPECT_EQ(nearest_word("timeuot", keys), "timeout");
  EXPECT_EQ(nearest_word("MAX_EVALS", keys), "max_evaluations");
  EXPECT_EQ(nearest_word("colour", keys), std::nullopt);
}

}  // namespace
}  // namespace sextant
