// The subproblem solvers against optimality conditions, closed forms and brute force.
#include <cmath>

#include "core/src/subproblem/ball_program.h"
#include "core/src/subproblem/composite_step.h"
#include "sextant/problem.h"
#include "tests/core/generators.h"

namespace sextant::testing {
namespace {

class RandomQuadratics final : public SmoothFunctions {
 public:
  RandomQuadratics(Index dimension, Index count, double curvature, Random& random)
      : slopes(normal_matrix(dimension, count, random).colwise().normalized()) {
    for (Index j = 0; j < count; ++j)
      hessians.emplace_back(curvature * symmetric_matrix(dimension, random));
  }

  [[nodiscard]] Vector values(const Vector& x) const override {
    return 0.5 * (slopes + gradients(x)).transpose() * x;
  }
  [[nodiscard]] Matrix gradients(const Vector& x) const override {
    Matrix result = slopes;
    for (Index j = 0; j < slopes.cols(); ++j) result.col(j) += hessians[j] * x;
    return result;
  }
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override {
    Matrix sum = Matrix::Zero(x.size(), x.size());
    for (Index j = 0; j < slopes.cols(); ++j) sum += weights[j] * hessians[j];
    return sum;
  }

  Matrix slopes;
  std::vector<Matrix> hessians;
};

LinearRows no_rows(Index dimension) {
  return {Matrix(dimension, 0), Vector(0), Vector(0)};
}

/// The global minimum in a ball, by bisection on the multiplier in the Hessian's eigenvectors.
double least_in_ball(const Vector& gradient, const Matrix& hessian, double radius) {
  const Eigensystem system = symmetric_eigensystem(hessian);
  const Eigen::ArrayXd along = system.vectors.transpose() * gradient;
  double low = std::max(0.0, -system.values[0]);
  double high = low + gradient.norm() / radius;
  for (int i = 0; i < 200; ++i) {
    const double middle = (low + high) / 2.0;
    ((along / (system.values.array() + middle)).matrix().norm() > radius ? low : high) = middle;
  }
  const Eigen::ArrayXd x = -along / (system.values.array() + high);
  return (along * x + 0.5 * system.values.array() * x.square()).sum();
}

TEST(BallProgram, FindsTheGlobalMinimumOfANonconvexQuadratic) {
  check_property(300, [](Random& random) {
    const Index dimension = between(1, 12);
    const RandomQuadratics functions(dimension, 1, std::pow(10.0, 4.0 * random.uniform() - 3.0),
                                     random);
    const Vector x = solve(BallProgram{.functions = functions, .rows = no_rows(dimension)},
                           Vector::Zero(dimension))
                         .x;
    RC_ASSERT(x.norm() <= 1.02);
    const double reference = least_in_ball(functions.slopes.col(0), functions.hessians[0], 0.95);
    RC_ASSERT(functions.values(x)[0] <= 0.999 * reference);
  });
}

TEST(CompositeStep, IsNoWorseThanAGridSearchOnConvexProblems) {
  check_property(150, [](Random& random) {
    const Index count = between(1, 4);
    RandomQuadratics functions(2, 1 + count, 0.3, random);
    for (Matrix& hessian : functions.hessians) hessian = inner(hessian);
    const Vector upper =
        functions.values(0.5 * normal_matrix(2, 1, random).normalized()).tail(count).array() + 0.05;
    const LocalProblem problem{functions, Vector::Constant(count, -kInfinity), upper,
                               Vector::Ones(count), no_rows(2)};
    const Step step = composite_step(problem, 1.0);
    RC_ASSERT(problem.violations_of(step.values).sum() < 1e-6);
    RC_ASSERT(step.violation_multipliers.isZero(0.0));
    double least_on_grid = kInfinity;
    for (int cell = 0; cell < 41 * 41; ++cell) {
      const auto [row, column] = std::div(cell, 41);
      const Vector x = Eigen::Vector2d(row - 20, column - 20) / 20.0;
      const Vector values = functions.values(x);
      if (x.norm() < 0.95 && problem.violations_of(values).isZero(0.0))
        least_on_grid = std::min(least_on_grid, values[0]);
    }
    RC_ASSERT(std::isfinite(least_on_grid));
    RC_ASSERT(step.values[0] <= least_on_grid + 1e-5);
  });
}

TEST(CompositeStep, NeverRaisesTheViolationOnNonconvexDegenerateProblems) {
  check_property(300, [](Random& random) {
    const Index dimension = between(1, 6);
    const Index count = between(2, 8);
    RandomQuadratics functions(dimension, 1 + count, 0.5, random);
    functions.slopes.col(count) = functions.slopes.col(1);
    functions.hessians[count] = functions.hessians[1];
    const double radius = std::pow(10.0, 6.0 * random.uniform() - 5.0);
    const Vector lower = std::min(radius, 1.0) * normal_matrix(count, 1, random);
    Vector upper = lower;
    upper.tail(count / 2).setConstant(kInfinity);
    LinearRows rows = degenerate_rows(Vector::Zero(dimension), between(0, 3), random);
    const LocalProblem problem{functions, lower, upper, Vector::Ones(count), rows};

    const Step step = composite_step(problem, radius);
    RC_ASSERT(step.offset.norm() <= 1.25 * radius);
    RC_ASSERT((rows.violations(step.offset).array() <=
               1e-7 * radius * rows.normals.colwise().norm().transpose().array())
                  .all());
    RC_ASSERT(problem.violations_of(step.values).sum() <=
              problem.violations_of(Vector::Zero(1 + count)).sum() + 1e-5 * radius);
  });
}

TEST(CompositeStep, RepeatedEqualitiesShareOneModestMultiplier) {
  Random random(0, 0);
  RandomQuadratics functions(3, 3, 0.0, random);
  functions.hessians[0].setIdentity();
  functions.slopes.col(2) = functions.slopes.col(1) + Vector::Constant(3, 1e-11);
  const Vector limits = Eigen::Vector2d(0.1, 0.1 + 1e-9);
  const Step step = composite_step({functions, limits, limits, Vector::Ones(2), no_rows(3)}, 5.0);
  const double multiplier = functions.slopes.col(0).dot(functions.slopes.col(1)) + 0.1;
  EXPECT_NEAR(step.multipliers.sum(), multiplier, 1e-3);
  EXPECT_LT(step.multipliers.norm(), 2.0);
}

}  // namespace
}  // namespace sextant::testing
