// Random matrices for property tests, which RapidCheck drives from a fixed seed.
#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <sstream>

#include "core/src/numerics/linalg.h"
#include "core/src/numerics/random.h"

namespace sextant::testing {

class QuietListener final : public rc::detail::TestListener {
 public:
  void onTestCaseFinished(const rc::detail::CaseDescription&) override {}
  void onShrinkTried(const rc::detail::CaseDescription&, bool) override {}
  void onTestFinished(const rc::detail::TestMetadata&, const rc::detail::TestResult&) override {}
};

template <typename Property>
void check_property(int cases, const Property& property) {
  const rc::detail::TestParams params{.seed = 1, .maxSuccess = cases};
  QuietListener quiet;
  const auto with_random = [&property] {
    Random random(*rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>())), 0);
    property(random);
  };
  const auto result =
      rc::detail::checkTestable(with_random, rc::detail::TestMetadata{}, params, quiet);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << message.str();
}

inline Index between(int least, int most) {
  return *rc::gen::resize(100, rc::gen::inRange(least, most + 1));
}

inline Matrix normal_matrix(Index rows, Index columns, Random& random) {
  Matrix matrix(rows, columns);
  for (double& entry : matrix.reshaped()) entry = random.normal();
  return matrix;
}

inline Matrix symmetric_matrix(Index size, Random& random) {
  const Matrix half = normal_matrix(size, size, random);
  return half + half.transpose();
}

}  // namespace sextant::testing
