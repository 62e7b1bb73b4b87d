#include "core/src/model/taylor_kernel.h"

#include <cmath>

namespace sextant {

TaylorKernel TaylorKernel::typical(Index dimension, double spread) {
  // The variance of the cubic terms over that of the quadratic ones, at the distance `spread`. It
  // falls more slowly than Taylor's theorem says, as points cluster where the function is rough.
  const double decay = 0.02 * std::min(spread, 1.0);
  TaylorKernel kernel{.relevance = Vector::Constant(dimension, 1.0 / square(spread)),
                      .own_share = Vector::Ones(dimension)};
  // Each further order falls twice as fast, as the series' factorials make it.
  for (int p = 0; p < kMixedOrders; ++p)
    kernel.mixed[p] = std::pow(decay, p) / std::pow(2.0, p * (p - 1) / 2);
  // The more variables there are, the fewer of their pairs interact.
  kernel.pure = std::sqrt(dimension) * kernel.mixed.head<kPureOrders>();
  // Small at first: the fit raises them where the series does not explain the values.
  kernel.error << 1e-4 * decay, 1e-3 * std::pow(decay, 4);
  return kernel;
}

void TaylorKernel::amplify(double factor) {
  mixed *= factor;
  pure *= factor;
  error *= factor;
}

Matrix TaylorKernel::whitened(const Matrix& points) const {
  return relevance.cwiseSqrt().asDiagonal() * points;
}

Matrix TaylorKernel::pure_features(const Matrix& whitened) const {
  const Index dimension = whitened.rows();
  Matrix features(kPureOrders * dimension, whitened.cols());
  Matrix power = own_share.cwiseSqrt().asDiagonal() * whitened;
  for (int p = 0; p < kPureOrders; ++p) {
    power.array() *= whitened.array();
    features.middleRows(p * dimension, dimension) = std::sqrt(pure[p]) * power;
  }
  return features;
}

Matrix TaylorKernel::mixed_series(const Matrix& t, int derivative) const {
  auto factors = mixed;
  for (int p = 0; p < kMixedOrders; ++p) {
    for (int taken = 0; taken < derivative; ++taken) factors[p] *= kLowestOrder + p - taken;
  }
  static_assert(kMixedOrders == 4);
  const auto x = t.array();
  Matrix series = factors[0] + x * (factors[1] + x * (factors[2] + x * factors[3]));
  for (int power = derivative; power < kLowestOrder; ++power) series.array() *= x;
  return series;
}

Matrix TaylorKernel::covariance(const Matrix& a, const Matrix& b) const {
  const Matrix left = whitened(a);
  const Matrix right = whitened(b);
  return mixed_series(inner(left, right)) + inner(pure_features(left), pure_features(right));
}

Matrix TaylorKernel::covariance(const Matrix& points) const {
  const Matrix white = whitened(points);
  const Matrix t = inner(white);
  Matrix result = mixed_series(t) + inner(pure_features(white));
  static_assert(kErrorOrders == std::array{3, 6});
  const auto cubes = t.diagonal().array().cube();
  result.diagonal().array() += cubes * (error[0] + error[1] * cubes);
  return result;
}

}  // namespace sextant
