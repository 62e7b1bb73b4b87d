#include "core/src/model/taylor_kernel.h"

#include <cmath>

#include "core/src/tune.h"

namespace sextant {

TaylorKernel TaylorKernel::typical(Index dimension, double spread) {
  // The variance of each order against the one before, at the distance `spread`.
  const double decay = TUNE(decay, 0.02) * std::pow(std::min(spread, TUNE(decay_cap, 1.0)), TUNE(decay_pow, 1.0));
  TaylorKernel kernel{.relevance = Vector::Constant(dimension, 1.0 / square(spread)),
                      .own_share = Vector::Ones(dimension)};
  for (int p = 0; p < kMixedOrders; ++p) kernel.mixed[p] = std::pow(decay, p) * std::pow(TUNE(decay2, 0.5), p * (p - 1) / 2);
  kernel.pure = TUNE(pure, 1.0) * std::pow(dimension, TUNE(pure_n, 0.5)) * kernel.mixed.head<kPureOrders>();
  kernel.error << TUNE(err3, 1e-3) * decay, TUNE(err6, 0.01) * std::pow(decay, 4);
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
