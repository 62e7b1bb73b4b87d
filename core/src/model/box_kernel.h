// The covariance that the model of a box assumes between the values at two points of [-1, 1]^n.
//
// It is a sum of an *additive* part, which is a polynomial in each variable alone, a *joint* part,
// which falls with the distance between the points, a constant, and noise.
#pragma once

#include "core/src/numerics/linalg.h"
#include "core/src/numerics/quasi_newton.h"

namespace sextant {

/// The orthonormal Legendre polynomials of each coordinate, from degree 1: a block of rows for each
/// coordinate, and a column for each point. Beyond the box, only the first two go on.
[[nodiscard]] Matrix legendre_terms(const Matrix& points, Index degree);

/// For values whose mean is 0 and whose variance is 1.
class BoxKernel {
 public:
  /// A guess, from a parabola in each variable alone.
  BoxKernel(const Matrix& points, const Vector& values);
  /// Another guess, for values that go up and down along any variable.
  [[nodiscard]] BoxKernel wavy() const;

  /// Moves the parameters towards the most probable ones. Returns the negative logarithm of their
  /// density, given the values.
  double tune(const Matrix& points, const Vector& values, int most_evaluations);
  /// The floating-point operations of one of those evaluations.
  [[nodiscard]] static double work_of_evaluation(Index dimension, Index count);

  [[nodiscard]] Index degree() const { return degree_of(dimension_); }
  /// Of each row of legendre_terms().
  [[nodiscard]] Vector term_variances() const;
  /// The joint part is a function of the *likeness* exp(-sum of rates[i] (a[i] - b[i])^2).
  [[nodiscard]] Vector rates() const;
  [[nodiscard]] Matrix likeness(const Matrix& a, const Matrix& b) const;
  /// It is smooth_variance() likeness + rough_variance() rough_likeness(likeness).
  [[nodiscard]] double smooth_variance() const;
  [[nodiscard]] double rough_variance() const;
  [[nodiscard]] static Matrix rough_likeness(const Matrix& likeness);
  [[nodiscard]] Matrix joint_part(const Matrix& likeness) const;

  /// Between each column of `a` and each of `b`, without the noise.
  [[nodiscard]] Matrix covariances(const Matrix& a, const Matrix& b) const;
  /// These two include the noise.
  [[nodiscard]] Matrix covariances(const Matrix& points) const;
  [[nodiscard]] Vector variances(const Matrix& points) const;

  /// That of the constant, which is far more than the values leave to it.
  static constexpr double kConstantVariance = 10.0;

 private:
  [[nodiscard]] static Index degree_of(Index dimension);
  [[nodiscard]] double noise_variance() const;
  [[nodiscard]] Matrix covariances_of(const Matrix& terms, const Matrix& likeness) const;
  [[nodiscard]] ValueAndGradient misfit(const Matrix& points, const Matrix& terms,
                                        const Vector& values) const;
  void add_prior(ValueAndGradient& misfit) const;

  Index dimension_;
  /// Logarithms: for each variable its rate, then for each the variance of its linear term, then
  /// for each the odds of the share to which that falls with each degree. Then the variances of the
  /// smooth part, the rough part and the noise.
  Vector parameters_;
};

}  // namespace sextant
