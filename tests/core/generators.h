// Random matrices for property tests, which RapidCheck drives from a fixed seed.
#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <array>
#include <cmath>
#include <sstream>

#include "core/src/numerics/linalg.h"
#include "core/src/numerics/quadratic_program.h"
#include "core/src/numerics/random.h"
#include "sextant/infinity.h"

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

/// Rows that hold at `inside`: equalities, one-sided ones and ranges, some of them repeated or
/// dependent, many active there, and in sizes from 1e-4 to 1e4.
inline LinearRows degenerate_rows(const Vector& inside, Index count, Random& random) {
  LinearRows rows{normal_matrix(inside.size(), count, random), Vector(count), Vector(count)};
  for (Index i = 0; i < count; ++i) {
    if (i >= 2 && random.uniform() < 0.3) {
      rows.normals.col(i) = rows.normals.col(i - 1).normalized() +
                            std::round(random.normal()) * rows.normals.col(i - 2).normalized();
      if (rows.normals.col(i).norm() < 1e-3)
        rows.normals.col(i) = rows.normals.col(i - 1).normalized();
    }
    const double size = std::pow(10.0, 8.0 * random.uniform() - 4.0);
    rows.normals.col(i) *= size;
    const auto slack = [&] {
      return std::array{0.0, size * random.uniform(),
                        kInfinity}[std::lround(2.0 * random.uniform())];
    };
    rows.lower[i] = rows.normals.col(i).dot(inside) - slack();
    rows.upper[i] = rows.normals.col(i).dot(inside) + slack();
  }
  return rows;
}

}  // namespace sextant::testing
