// The solver of quadratic programs against the optimality conditions.
#include <gmock/gmock.h>

#include "core/src/numerics/quadratic_program.h"
#include "tests/core/generators.h"

namespace sextant::testing {
namespace {

TEST(QuadraticProgram, MeetsTheOptimalityConditionsOnDegenerateRows) {
  check_property(500, [](Random& random) {
    const Index dimension = between(1, 8);
    const LinearRows rows =
        degenerate_rows(normal_matrix(dimension, 1, random), between(0, 20), random);
    const Matrix root = normal_matrix(dimension, dimension, random);
    const Matrix hessian = inner(root) + 1e-2 * Matrix::Identity(dimension, dimension);
    Vector penalties(rows.size());
    for (Index i = 0; i < rows.size(); ++i) {
      penalties[i] =
          random.uniform() < 0.5 ? kInfinity : random.uniform() / rows.normals.col(i).norm();
    }
    const Vector gradient = 5.0 * normal_matrix(dimension, 1, random);
    const QuadraticSolution found =
        solve({invert_lower(*cholesky(hessian)).transpose(), gradient, rows, penalties});

    // For a convex program these conditions are sufficient.
    RC_ASSERT(found.solved);
    const Vector pushes = rows.normals * found.multipliers;
    RC_ASSERT((hessian * found.x + gradient - pushes).norm() < 1e-6 * (1.0 + pushes.norm()));
    for (Index i = 0; i < rows.size(); ++i) {
      const double length = rows.normals.col(i).norm();
      const double below = (rows.lower[i] - rows.normals.col(i).dot(found.x)) / length;
      const double above = (rows.normals.col(i).dot(found.x) - rows.upper[i]) / length;
      const double multiplier = found.multipliers[i];
      RC_ASSERT(std::abs(multiplier) <= penalties[i] * (1.0 + 1e-9));
      RC_ASSERT(multiplier * length <= 1e-9 || below >= -1e-7);
      RC_ASSERT(multiplier * length >= -1e-9 || above >= -1e-7);
      RC_ASSERT(std::max(below, above) <= 1e-7 ||
                std::abs(multiplier) >= penalties[i] * (1.0 - 1e-9));
    }
  });
}

TEST(QuadraticProgram, MarksOnlyTheRowsThatContradictEachOther) {
  Matrix normals(2, 3);
  normals << 1, 0, 2, 0, 1, 0;
  const Vector lower = Eigen::Vector3d(1, 1, -kInfinity);
  const Vector upper = Eigen::Vector3d(kInfinity, kInfinity, 0);
  const QuadraticSolution found = project(Vector::Zero(2), {normals, lower, upper});
  EXPECT_FALSE(found.solved);
  EXPECT_NE(found.multipliers[0], 0.0);
  EXPECT_EQ(found.multipliers[1], 0.0);
  EXPECT_NE(found.multipliers[2], 0.0);
}

}  // namespace
}  // namespace sextant::testing
