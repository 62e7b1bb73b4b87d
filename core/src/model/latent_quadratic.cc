#include "core/src/model/latent_quadratic.h"

#include <algorithm>
#include <cmath>

#include "core/src/numerics/normal.h"

namespace sextant {
namespace {

/// With more variables, signs could never determine a whole Hessian, so only a multiple of the
/// identity is fitted.
constexpr Index kMostVariablesForHessian = 12;
/// The least error variance, relative to the prior's variance. A smaller one would leave the
/// covariance without any correct digit.
constexpr double kLeastRemainder = 1e-10;
/// In standard deviations. A greater surprise counts as this, which keeps the tails finite.
constexpr double kLargestZScore = 8.0;
/// The prior standard deviations of the Hessian's entries, in multiples of the prior curvature.
/// Limits mostly curve along the axes.
constexpr double kDiagonalSize = 2.0;
constexpr double kOffDiagonalSize = 0.7;
/// The cubic terms, as a share of what the curvature suggests.
constexpr double kCubicShare = 0.03;

Index term_count(Index dimension) {
  return 2 + dimension +
         (dimension <= kMostVariablesForHessian ? dimension * (dimension + 1) / 2 : 0);
}

/// The basis functions at x, each times its prior standard deviation. The gradient has a prior
/// length of about sqrt(dimension), so the constant and the isotropic quadratic term are scaled by
/// that too.
Vector terms_at(const Vector& x, const LatentQuadratic::Prior& prior) {
  const Index dimension = x.size();
  Vector terms(term_count(dimension));
  terms[0] = std::sqrt(dimension) * prior.constant;
  terms.segment(1, dimension) = x;
  terms[1 + dimension] = 0.5 * std::sqrt(dimension) * prior.curvature * x.squaredNorm();
  for (Index i = 0, next = 2 + dimension; next < terms.size(); ++i) {
    for (Index k = 0; k <= i; ++k)
      terms[next++] =
          prior.curvature * (k == i ? 0.5 * kDiagonalSize : kOffDiagonalSize) * x[i] * x[k];
  }
  return terms;
}

}  // namespace

LatentQuadratic::LatentQuadratic(const Matrix& points, const Prior& prior)
    : dimension_(points.rows()),
      prior_(prior),
      terms_(term_count(dimension_), points.cols()),
      lengths_(points.cols()),
      remainders_(points.cols()),
      precisions_(Vector::Zero(points.cols())),
      shifts_(Vector::Zero(points.cols())),
      mean_(Vector::Zero(terms_.rows())),
      covariance_(Matrix::Identity(terms_.rows(), terms_.rows())) {
  for (Index i = 0; i < points.cols(); ++i) {
    terms_.col(i) = terms_at(points.col(i), prior);
    lengths_[i] = terms_.col(i).norm();
    terms_.col(i) /= lengths_[i];
    const double distance = points.col(i).norm();
    const double curvature = prior.curvature * distance;
    const double left_out = dimension_ <= kMostVariablesForHessian
                                ? kCubicShare * curvature * std::max(curvature, distance)
                                : 0.5 * curvature;
    remainders_[i] = kLeastRemainder + square(left_out * distance / lengths_[i]);
  }
}

LatentQuadratic::Gaussian LatentQuadratic::cavity(Index point, const Vector& shared) const {
  const double variance = std::max(terms_.col(point).dot(shared), 1e-3 * kLeastRemainder);
  const double left = std::max(1.0 - precisions_[point] * variance, 1e-12);
  return {(terms_.col(point).dot(mean_) - variance * shifts_[point]) / left, variance / left};
}

void LatentQuadratic::set_site(Index point, const Vector& shared, double precision, double shift) {
  const double more_precision = precision - precisions_[point];
  const double divisor = 1.0 + more_precision * terms_.col(point).dot(shared);
  if (!(divisor > 1e-12)) return;
  mean_ +=
      (shift - shifts_[point] - more_precision * terms_.col(point).dot(mean_)) / divisor * shared;
  covariance_.noalias() -= shared * (more_precision / divisor * shared).transpose();
  precisions_[point] = precision;
  shifts_[point] = shift;
}

double LatentQuadratic::probability_of_positive(Index point) const {
  const Gaussian rest = cavity(point, covariance_ * terms_.col(point));
  return normal_cdf(rest.mean / std::sqrt(rest.variance + remainders_[point]));
}

void LatentQuadratic::observe_sign(Index point, double sign, double other_cause) {
  const Vector shared = covariance_ * terms_.col(point);
  const Gaussian rest = cavity(point, shared);
  const double spread = std::sqrt(rest.variance + remainders_[point]);
  const double z = std::max(sign * rest.mean / spread, -kLargestZScore);
  const double ratio =
      (1.0 - other_cause) * normal_density(z) / (other_cause + (1.0 - other_cause) * normal_cdf(z));
  // The first two derivatives of the log likelihood by the cavity's mean. The second is clamped, so
  // that a site never widens the posterior.
  const double slope = sign * ratio / spread;
  const double curvature = std::clamp(ratio * (ratio + z), 0.0, 0.999) / square(spread);
  const double left = 1.0 - curvature * rest.variance;
  set_site(point, shared, curvature / left, (slope + curvature * rest.mean) / left);
}

double LatentQuadratic::observe_value(Index point, double value) {
  const Vector shared = covariance_ * terms_.col(point);
  const Gaussian rest = cavity(point, shared);
  const double scaled = value / lengths_[point];
  set_site(point, shared, 1.0 / remainders_[point], scaled / remainders_[point]);
  const double variance = rest.variance + remainders_[point];
  return -0.5 * square(scaled - rest.mean) / variance -
         std::log(std::sqrt(variance) * lengths_[point]);
}

double LatentQuadratic::mean_at(Index point) const {
  return lengths_[point] * terms_.col(point).dot(mean_);
}

double LatentQuadratic::error_at(Index point) const {
  const double variance = terms_.col(point).dot(covariance_ * terms_.col(point));
  return lengths_[point] * std::sqrt(std::max(variance, 0.0) + remainders_[point]);
}

Quadratic LatentQuadratic::draw(Random& random) const {
  Matrix covariance = covariance_;
  covariance.diagonal().array() += 0.01 * kLeastRemainder;
  const std::optional<Matrix> root = cholesky(covariance);
  Vector normals(mean_.size());
  for (double& each : normals) each = random.normal();
  return quadratic_of(root ? Vector(mean_ + *root * normals) : mean_);
}

Quadratic LatentQuadratic::quadratic_of(const Vector& coefficients) const {
  const double root = std::sqrt(dimension_);
  Matrix hessian = root * coefficients[1 + dimension_] * Matrix::Identity(dimension_, dimension_);
  for (Index i = 0, next = 2 + dimension_; next < coefficients.size(); ++i) {
    for (Index k = 0; k <= i; ++k)
      hessian(k, i) = hessian(i, k) +=
          (k == i ? kDiagonalSize : kOffDiagonalSize) * coefficients[next++];
  }
  return {root * prior_.constant * coefficients[0], coefficients.segment(1, dimension_),
          prior_.curvature * hessian};
}

}  // namespace sextant
