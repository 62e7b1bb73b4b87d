// The rounding errors that printed digits imply.
#include <gmock/gmock.h>

#include "core/src/numerics/digits.h"

namespace sextant::testing {
namespace {

TEST(PrintingErrors, AreReadFromFiguresAndFromDecimals) {
  const double of_one = 1.0 / std::sqrt(12.0);
  EXPECT_TRUE(printing_errors(Eigen::Vector3d(123.4, 0.5678, 9.1))
                  .isApprox(of_one * Eigen::Vector3d(0.1, 1e-4, 1e-3)));
  EXPECT_TRUE(printing_errors(Eigen::Vector3d(12.34, 0.56, 0)).isZero(0.0));
  EXPECT_TRUE(printing_errors(Eigen::Vector3d(12.34, 0.56, 0.07))
                  .isApprox(Vector::Constant(3, 0.01 * of_one)));
  EXPECT_TRUE(printing_errors(Eigen::Vector3d(1.0 / 3.0, 0.5, 2)).isZero(0.0));
}

}  // namespace
}  // namespace sextant::testing
