// The models against the functions that they are fitted to, and against textbook kriging.
#include <cmath>
#include <functional>

#include "core/src/model/clipped_values.h"
#include "core/src/model/hidden_constraints.h"
#include "core/src/model/kriging.h"
#include "core/src/model/local_model.h"
#include "tests/core/generators.h"

namespace sextant::testing {
namespace {

/// A function's values at the origin and at more points, as a method would see them.
class Sampled {
 public:
  Sampled(const Matrix& points, const std::function<double(const Vector&)>& function)
      : frame{Vector::Zero(points.rows()), Vector::Ones(points.rows())},
        problem_({.variables = std::vector<Variable>(points.rows())}, {}) {
    for (Index i = -1; i < points.cols(); ++i) {
      const Vector x = i < 0 ? frame.centre : Vector(points.col(i));
      const double value = function(x);
      history_.push_back({{x.begin(), x.end()},
                          std::isnan(value) ? Outcome::kFailed : Outcome::kSucceeded,
                          {value}});
    }
  }

  [[nodiscard]] Observations observations() const { return {problem_, history_}; }
  [[nodiscard]] std::optional<Surrogate> fit(bool look_for_noise = false) const {
    return fit_surrogate(observations(), 0, frame, look_for_noise);
  }

  LocalFrame frame;

 private:
  ReducedProblem problem_;
  std::vector<Evaluation> history_;
};

double wavy(const Vector& x) {
  return std::exp(0.5 * x[0]) * std::cos(x.sum()) + x.squaredNorm();
}

TEST(Posterior, AgreesWithTheBorderedSystemOfUniversalKriging) {
  check_property(100, [](Random& random) {
    const Index dimension = between(1, 5);
    const Index count = dimension + between(0, 10);
    const Sample sample =
        Sample::choose(normal_matrix(dimension, count, random), count + 1).value();
    TaylorKernel kernel = TaylorKernel::typical(dimension, 1.0);
    kernel.relevance = normal_matrix(dimension, 1, random).array().exp();
    const Posterior posterior(sample, kernel, Vector::Constant(sample.size(), 1e-2));

    const Index size = sample.size();
    Matrix system = Matrix::Zero(size + dimension + 1, size + dimension + 1);
    system.row(size).head(size).setOnes();
    system.bottomLeftCorner(dimension, size) = sample.points();
    system += system.transpose().eval();
    system.topLeftCorner(size, size) =
        kernel.covariance(sample.points()) + 1e-2 * Matrix::Identity(size, size);
    const Matrix inverse = invert(system);
    const Vector x = normal_matrix(dimension, 1, random);
    Vector with_x(system.rows());
    with_x << kernel.covariance(sample.points(), x), 1.0, x;
    const Vector values = normal_matrix(size, 1, random);

    const Matrix weights = inverse.topLeftCorner(size, size) * values;
    RC_ASSERT((posterior.weights(values) - weights).norm() < 1e-5 * (1.0 + weights.norm()));
    const double variance = kernel.covariance(x)(0, 0) - with_x.dot(inverse * with_x);
    RC_ASSERT(std::abs(posterior.covariance(x)(0, 0) - variance) < 1e-5 * (1.0 + variance));
    const Matrix of_gradient = -inverse.bottomRightCorner(dimension, dimension);
    RC_ASSERT((posterior.gradient_covariance() - of_gradient).norm() < 1e-5 * of_gradient.norm());
  });
}

TEST(Surrogate, RecoversAQuadraticAtAnyScale) {
  check_property(40, [](Random& random) {
    const Index dimension = between(1, 6);
    const double spread = std::pow(10.0, 5.0 * random.uniform() - 4.0);
    const Vector gradient = normal_matrix(dimension, 1, random);
    const Matrix hessian = symmetric_matrix(dimension, random) / spread;
    const Sampled sampled(spread * normal_matrix(dimension, 45, random), [&](const Vector& x) {
      return 7.0 + x.dot(gradient + 0.5 * hessian * x);
    });
    const Surrogate model = sampled.fit().value();
    RC_ASSERT((model.slopes().col(0) - gradient).norm() < 1e-4);
    RC_ASSERT((model.hessian(sampled.frame.centre, Vector::Ones(1)) - hessian).norm() <
              1e-4 / spread);
  });
}

TEST(Surrogate, DerivativesAgreeWithDifferencesOfItsValues) {
  check_property(40, [](Random& random) {
    const Index dimension = between(1, 11);
    const Surrogate model =
        Sampled(0.5 * normal_matrix(dimension, dimension + between(1, 20), random), wavy)
            .fit()
            .value();
    const Vector x = 0.3 * normal_matrix(dimension, 1, random);
    const Vector step = 1e-3 * normal_matrix(dimension, 1, random).normalized();
    const double rise = (model.values(x + step) - model.values(x - step))[0] / 2.0;
    RC_ASSERT(std::abs(rise - model.gradients(x).col(0).dot(step)) < 1e-7);
    const Vector turn = (model.gradients(x + step) - model.gradients(x - step)) / 2.0;
    RC_ASSERT((turn - model.hessian(x, Vector::Ones(1)) * step).norm() < 1e-6);
  });
}

TEST(Surrogate, MostlyKnowsTheErrorOfItsGradient) {
  Random random(3, 0);
  int covered = 0;
  int sharp = 0;
  for (int trial = 0; trial < 50; ++trial) {
    const Surrogate model = Sampled(0.1 * normal_matrix(4, 18, random), wavy).fit().value();
    const double error = (model.slopes().col(0) - 0.5 * Vector::Unit(4, 0)).norm();
    const double claimed = std::sqrt(model.gradient_covariance(Vector::Ones(1)).trace());
    covered += error < 3.0 * claimed ? 1 : 0;
    sharp += claimed < 30.0 * error ? 1 : 0;
  }
  EXPECT_GE(covered, 42);
  EXPECT_GE(sharp, 42);
}

TEST(Surrogate, EstimatesNoiseAndFindsNoneInASmoothFunction) {
  int detections = 0;
  check_property(20, [&](Random& random) {
    const Matrix points = 0.02 * normal_matrix(3, 40, random);
    const double noise = 1e-4;
    const Sampled noisy(points, [&](const Vector& x) { return wavy(x) + noise * random.normal(); });
    const double estimate = noisy.fit(true)->noise()[0];
    detections += estimate > 0.0 ? 1 : 0;
    RC_ASSERT(estimate == 0.0 || (estimate > noise / 3.0 && estimate < 3.0 * noise));
    RC_ASSERT(Sampled(points, wavy).fit(true)->noise()[0] < 1e-3 * noise);
  });
  // Noise is accepted only at odds of 150 to 1, which one sample in ten does not reach.
  EXPECT_GE(detections, 18);
  Random random(0, 0);
  const Sampled drowned(1e-3 * normal_matrix(3, 40, random),
                        [&](const Vector& x) { return wavy(x) + 1e-4 * random.normal(); });
  EXPECT_NEAR(drowned.fit(true)->noise()[0], 1e-4, 5e-5);
}

TEST(Surrogate, NeedsPointsThatSpanTheSpace) {
  Random random(0, 0);
  const Matrix in_a_plane = product(normal_matrix(3, 2, random), normal_matrix(2, 9, random));
  EXPECT_FALSE(Sampled(in_a_plane, wavy).fit());
}

Matrix stencil_and_cloud(Index dimension, Index cloud, Random& random) {
  Matrix points(dimension, dimension + cloud);
  points << 0.1003 * Matrix::Identity(dimension, dimension),
      0.2 * normal_matrix(dimension, cloud, random);
  return points;
}

TEST(Surrogate, LeavesOutVariablesThatDidNotMoveAnOutput) {
  Random random(0, 0);
  const auto function = [](const Vector& x) { return std::exp(x[2]) + std::sin(x[7] + x[2]); };
  const Surrogate model = Sampled(stencil_and_cloud(20, 14, random), function).fit().value();
  const Vector gradient = 2.0 * Vector::Unit(20, 2) + Vector::Unit(20, 7);
  EXPECT_LT((model.slopes().col(0) - gradient).norm(), 1e-3);
}

TEST(Surrogate, LearnsABandedHessianFromFewPoints) {
  Random random(0, 0);
  const auto chain = [](const Vector& x) {
    return x.sum() + (x.head(15) - x.tail(15)).squaredNorm();
  };
  // A whole quadratic has 153 coefficients.
  const Surrogate model = Sampled(stencil_and_cloud(16, 50, random), chain).fit().value();
  const Matrix hessian = model.hessian(Vector::Zero(16), Vector::Ones(1));
  EXPECT_LT((hessian.diagonal(1).array() + 2.0).abs().maxCoeff(), 0.2);
}

TEST(Surrogate, TakesBackVariablesThatMoveAnOutputOnlyTogether) {
  Random random(0, 0);
  const auto function = [](const Vector& x) { return x[0] + x[1] * x[2]; };
  const Surrogate model = Sampled(stencil_and_cloud(3, 12, random), function).fit().value();
  EXPECT_NEAR(model.hessian(Vector::Zero(3), Vector::Ones(1))(1, 2), 1.0, 1e-2);
}

std::vector<HiddenConstraint> hidden_constraints_of(const Sampled& sampled) {
  return find_hidden_constraints(sampled.observations(), sampled.frame, 0);
}

TEST(HiddenConstraints, LieBetweenFailuresAndSuccesses) {
  Random random(0, 0);
  const Vector normal = Eigen::Vector3d(1, 2, -2) / 3.0;
  const std::vector<HiddenConstraint> hidden_constraints =
      hidden_constraints_of({0.1 * normal_matrix(3, 80, random), [&](const Vector& x) {
                               return normal.dot(x) > 0.01 ? NAN : wavy(x);
                             }});
  ASSERT_EQ(hidden_constraints.size(), 1);
  EXPECT_TRUE(hidden_constraints[0].is_significant);
  const Quadratic boundary = hidden_constraints[0].function.mean();
  EXPECT_GT(boundary.slopes.normalized().dot(normal), 0.99);
  EXPECT_NEAR(-boundary.constant / boundary.slopes.norm(), 0.01, 0.009);
}

TEST(HiddenConstraints, EncloseACorner) {
  Random random(0, 0);
  const auto is_beyond = [](const Vector& x) { return x.maxCoeff() > 0.01; };
  const std::vector<HiddenConstraint> hidden_constraints =
      hidden_constraints_of({0.1 * normal_matrix(2, 60, random),
                             [&](const Vector& x) { return is_beyond(x) ? NAN : wavy(x); }});
  const Matrix others = 0.05 * normal_matrix(2, 200, random);
  int misjudged = 0;
  for (const auto& x : others.colwise()) {
    const auto crosses = [&](const HiddenConstraint& hidden) {
      return hidden.function.mean().value(x) > 0.0;
    };
    misjudged += std::ranges::any_of(hidden_constraints, crosses) == is_beyond(x) ? 0 : 1;
  }
  // The best plane misjudges one in five.
  EXPECT_LE(misjudged, 20);
}

TEST(HiddenConstraints, ScatteredFailuresHaveNoSignificantOne) {
  Random random(0, 0);
  const std::vector<HiddenConstraint> hidden_constraints =
      hidden_constraints_of({0.1 * normal_matrix(3, 80, random), [&](const Vector& x) {
                               return !x.isZero() && random.uniform() < 0.1 ? NAN : wavy(x);
                             }});
  EXPECT_TRUE(std::ranges::none_of(hidden_constraints, &HiddenConstraint::is_significant));
}

TEST(ClippedValues, AreImputedBelowZero) {
  Random random(0, 0);
  Matrix points = 0.1 * normal_matrix(3, 30, random);
  points.col(0).setZero();
  const Vector hidden = (points.transpose() * Eigen::Vector3d(3, -4, 1)).array() - 0.1;
  const ImputedValues found = impute_clipped(points, hidden.cwiseMax(0.0));
  EXPECT_LT((found.values - hidden).cwiseAbs().maxCoeff(), 0.01);
}

TEST(Kriging, FollowsItsPointsAndIsUnsureFarFromThem) {
  const Eigen::RowVectorXd points = Eigen::RowVectorXd::LinSpaced(13, -1.0, 0.0);
  const BoxData data{points, (6.0 * points.transpose()).array().sin()};
  const auto [means, deviations] =
      Kriging(KrigingPrior::of(data, {50, 13}), data).predict(Eigen::RowVector2d(-0.3, 1.0));
  EXPECT_NEAR(means[0], std::sin(-1.8), 1e-3);
  EXPECT_GT(deviations[1], 30.0 * deviations[0]);
}

TEST(Kriging, HasTheSameMeansAlongLinesAsAtTheirPoints) {
  Random random(1, 0);
  const Matrix points = normal_matrix(3, 30, random).array().tanh();
  const BoxData data{points,
                     (points.row(0).cwiseProduct(points.row(1)) + points.row(2)).array().exp(),
                     Vector::Constant(3, 0.5)};
  const Kriging kriging(KrigingPrior::of(data, {20, 30}), data);
  const Matrix levels = normal_matrix(3, 4, random).array().tanh();
  const std::vector<Matrix> lines = kriging.means_along_axes(points.leftCols(2), levels);
  for (Index i = 0; i < 3; ++i) {
    Matrix line = points.col(1).replicate(1, 4);
    line.row(i) = levels.row(i);
    EXPECT_TRUE(lines[i].col(1).isApprox(kriging.means(line), 1e-8));
    EXPECT_TRUE(lines[i].col(1).isApprox(kriging.predict(line).means, 1e-8));
  }
}

}  // namespace
}  // namespace sextant::testing
