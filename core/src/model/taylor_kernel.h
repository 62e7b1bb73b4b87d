// The covariance function of the models. It says that the terms of an output's Taylor series around
// the centre are random, and that each order has a variance of its own.
#pragma once

#include <Eigen/Core>

#include "core/src/numerics/linalg.h"

namespace sextant {

/// The covariance of the function's nonlinear part at offsets a and b is
///
///     sum_p mixed[p] t^p  +  sum_p sum_k pure(k, p) (a_k b_k)^p
///                         +  sum_d sum_k band(k, d) a_k a_(k+d) b_k b_(k+d),
///
/// with t = sum_k relevance[k] a_k b_k, over the orders p = 2, 3, ... and the Hessian's first bands
/// d = 1, 2, ... What the series leaves out counts as an independent error that grows with the
/// distance, so near points are interpolated and far ones fade.
struct TaylorKernel {
  static constexpr int kLowestOrder = 2;
  /// The orders 2 to 5, in all variables together.
  static constexpr int kMixedOrders = 4;
  /// The orders 2 to 4, in each variable alone.
  static constexpr int kPureOrders = 3;
  /// The errors' variances grow as t(a, a) to these powers: kinks, and the series' remainder.
  static constexpr std::array<int, 2> kErrorOrders = {3, 6};

  /// One over the square of each variable's length scale, as in automatic relevance determination.
  Vector relevance;
  /// For each variable, a further factor on the terms that contain that variable alone.
  Vector pure_relevance;
  Eigen::Array<double, kMixedOrders, 1> mixed;
  Eigen::Array<double, kPureOrders, 1> pure;
  Eigen::Array<double, kErrorOrders.size(), 1> error;
  /// Variables that are listed side by side, such as the stations of a shape, often interact more
  /// than others do. One for each band; none in few variables, where all pairs are soon known.
  Eigen::ArrayXd bands;
  /// The variance of noise, beyond what is known of each value.
  double noise = 0.0;

  /// The kernel before any fit, for points that lie about `spread` units from the centre.
  [[nodiscard]] static TaylorKernel typical(Index dimension, double spread);

  /// Multiplies all variances but the noise.
  void amplify(double factor);

  /// The offsets in units of the relevance, in which t is a plain inner product.
  [[nodiscard]] Matrix whitened(const Matrix& points) const;
  /// The pure terms of whitened points, order by order; their inner products are covariances.
  [[nodiscard]] Matrix pure_features(const Matrix& whitened) const;
  /// The same for the terms of one band, which is at least 1.
  [[nodiscard]] Matrix band_features(const Matrix& whitened, Index band) const;
  /// Those of the pure terms and of all bands.
  [[nodiscard]] Matrix features(const Matrix& whitened) const;
  /// A derivative of sum_p mixed[p] t^p by t.
  [[nodiscard]] Matrix mixed_series(const Matrix& t, int derivative = 0) const;

  [[nodiscard]] Matrix covariance(const Matrix& a, const Matrix& b) const;
  /// Of points with each other, with the independent errors but without noise.
  [[nodiscard]] Matrix covariance(const Matrix& points) const;
};

}  // namespace sextant
