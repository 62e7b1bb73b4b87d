#include "common/text/wildcards.h"

#include <gtest/gtest.h>

#include <vector>

namespace sextant {
namespace {

TEST(NaturalOrder, ComparesNumbersByValue) {
  const std::vector<std::string_view> sorted = {
      "-180/f", "-20/f",      "0/f",       "1e-05/f", "0.05/f",  "0.25/f",
      "0.5/f",  "900/f",      "900/f_0",   "1000/f",  "1e+06/f", "log.9",
      "log.10", "t_0.25.dat", "t_0.5.dat", "v1.9.2",  "v1.10.1"};
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    for (std::size_t j = 0; j < sorted.size(); ++j)
      EXPECT_EQ(is_naturally_before(sorted[i], sorted[j]), i < j) << sorted[i] << " " << sorted[j];
  }
}

TEST(Wildcard, IsOnlyTheAsteriskAndStaysInOnePart) {
  EXPECT_TRUE(matches_wildcards("a[1]?/*.dat", "a[1]?/b.dat"));
  EXPECT_FALSE(matches_wildcards("a[1]/*.dat", "a1/b.dat"));
  EXPECT_FALSE(matches_wildcards("*.dat", "a/b.dat"));
}

}  // namespace
}  // namespace sextant
