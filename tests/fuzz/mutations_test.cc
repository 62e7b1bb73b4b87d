// Seeded mutations of each parser's samples. `./dev fuzz` searches further, guided by coverage.

#include <gtest/gtest.h>

#include "tests/fuzz/targets.h"
#include "tests/harness/mangling.h"

namespace sextant {

void PrintTo(const FuzzTarget& target, std::ostream* stream) {
  *stream << target.name;
}

namespace {

using EveryParser = ::testing::TestWithParam<FuzzTarget>;

TEST_P(EveryParser, KeepsItsPromisesWhateverItIsGiven) {
  const FuzzTarget& target = GetParam();
  for (const std::string& sample : target.samples) {
    ASSERT_TRUE(target.check(sample)) << sample;
    for (int i = 0; i < 500; ++i) {
      const std::string input = mutated(sample);
      SCOPED_TRACE(::testing::PrintToString(input));
      ASSERT_NO_THROW(target.check(input));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Fuzz, EveryParser, ::testing::ValuesIn(fuzz_targets()));

}  // namespace
}  // namespace sextant
