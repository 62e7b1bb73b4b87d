// Tests that a method which is meant for constrained problems of any scale should pass. A simple
// method need not. A method opts in from its own test file:
//
//     using testing::MethodQuality;
//     INSTANTIATE_TEST_SUITE_P(Xyz, MethodQuality, ::testing::Values("xyz"),
//     testing::method_test_name);
#pragma once

#include "tests/core/scenario.h"

namespace sextant::testing {

class MethodQuality : public ::testing::TestWithParam<std::string> {
 protected:
  [[nodiscard]] static Settings settings() { return {.method = GetParam()}; }
};

}  // namespace sextant::testing
