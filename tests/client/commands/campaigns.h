// Small campaigns whose answers are known.
#pragma once

#include <gmock/gmock.h>

#include <string>

#include "tests/harness/sandbox.h"

namespace sextant {

/// Minimizes x^2 + 2 y^2 with x + y >= 3, whose solution is 6 at (2, 1).
/// The lines are those of [simulation].
inline std::string bowl_campaign(
    const std::string& simulation =
        "command = 'echo cost = {{x^2 + 2*y^2}}; echo sum = {{x + y}}'") {
  return "name = 'bowl'\n[variables]\nx = { start = 4, min = -5, max = 5 }\ny = { start = 4, min = "
         "-5, max = 5 }\n"
         "[objective]\nminimize = 'cost'\n[constraints]\nenough = 'sum >= 3'\n"
         "[solver]\nbatch = 2\n[simulation]\n" +
         simulation + "\n";
}

inline void expect_bowl_solved(const Finished& run) {
  ASSERT_EQ(run.status, 0) << run;
  EXPECT_EQ(run.json()["reason"], "converged");
  EXPECT_NEAR(run.json()["best"]["objective"].get<double>(), 6, 1e-2);
}

MATCHER_P2(exits_saying, status, pattern, "") {
  return arg.status == status &&
         testing::Value(arg.output + arg.error, testing::ContainsRegex(pattern));
}

}  // namespace sextant
