#include "common/os/busy_time.h"

#include <gtest/gtest.h>

namespace sextant {
namespace {

TEST(BusyTime, CountsOverlapsOnceAndGapsNotAtAll) {
  BusyTime time;
  for (const auto& [start, end] :
       {std::pair(100, 110), {0, 4}, {2, 5}, {20, 21}, {23, 24}, {19, 30}, {7, 7}})
    time.add(start, end);
  EXPECT_EQ(time.total(), 5 + 11 + 10);
  EXPECT_EQ(time.since(25), 5 + 10);
  EXPECT_EQ(time.since(200), 0);
  EXPECT_EQ(time.periods().size(), 3);
}

}  // namespace
}  // namespace sextant
