// A quadratic function that is known mostly by its signs, learnt by expectation propagation.
#pragma once

#include "core/src/numerics/linalg.h"
#include "core/src/numerics/random.h"

namespace sextant {

/// constant + slopes' x + x' hessian x / 2
struct Quadratic {
  double constant = 0.0;
  Vector slopes;
  Matrix hessian;

  [[nodiscard]] double value(const Vector& x) const {
    return constant + x.dot(slopes + 0.5 * hessian * x);
  }
};

/// A Gaussian posterior over a quadratic's coefficients, given values or signs at some points. As
/// usual in expectation propagation, each point has a *site*: a Gaussian factor that approximates
/// the likelihood of its observation, and is updated in turn.
class LatentQuadratic {
 public:
  /// The standard deviations before any observation. That of each slope is 1.
  struct Prior {
    double constant = 0.0;
    /// Of the curvature of the level sets: one over their radius.
    double curvature = 0.0;
  };

  LatentQuadratic(const Matrix& points, const Prior& prior);

  /// The probability that the value at a point is positive, given all observations but that point's
  /// own.
  [[nodiscard]] double probability_of_positive(Index point) const;

  /// Updates the point's site for an observed sign, 1 or -1. `other_cause` is the probability that
  /// something else explains the observation, which then says nothing of this function.
  void observe_sign(Index point, double sign, double other_cause = 0.0);
  /// Updates the point's site for an observed value. Returns that value's log density, given all
  /// other observations.
  double observe_value(Index point, double value);

  /// The value at one of the points, and its standard deviation.
  [[nodiscard]] double mean_at(Index point) const;
  [[nodiscard]] double error_at(Index point) const;

  [[nodiscard]] Quadratic mean() const { return quadratic_of(mean_); }
  [[nodiscard]] Quadratic draw(Random& random) const;

 private:
  struct Gaussian {
    double mean = 0.0;
    double variance = 0.0;
  };

  /// The cavity distribution: the posterior of the value at a point without that point's site.
  [[nodiscard]] Gaussian cavity(Index point, const Vector& shared) const;
  void set_site(Index point, const Vector& shared, double precision, double shift);
  [[nodiscard]] Quadratic quadratic_of(const Vector& coefficients) const;

  Index dimension_;
  Prior prior_;
  /// The terms at each point, in columns of length 1, and the lengths that they had.
  Matrix terms_;
  Vector lengths_;
  /// The variance of what a quadratic leaves out at each point, which grows with the distance.
  Vector remainders_;
  /// Each site's precision, and its mean times that.
  Vector precisions_;
  Vector shifts_;
  Vector mean_;
  Matrix covariance_;
};

}  // namespace sextant
