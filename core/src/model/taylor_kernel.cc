#include "core/src/model/taylor_kernel.h"

#include <algorithm>
#include <cmath>

namespace sextant {

TaylorKernel TaylorKernel::typical(Index dimension, double spread) {
  // The variance of the cubic terms over that of the quadratic ones, at the distance `spread`. It
  // falls more slowly than Taylor's theorem says, as points cluster where the function is rough.
  const double decay = 0.02 * std::min(spread, 1.0);
  TaylorKernel kernel{.relevance = Vector::Constant(dimension, 1.0 / square(spread)),
                      .pure_relevance = Vector::Ones(dimension)};
  // Each further order falls twice as fast, as the series' factorials make it.
  for (int p = 0; p < kMixedOrders; ++p)
    kernel.mixed[p] = std::pow(decay, p) / std::pow(2.0, p * (p - 1) / 2);
  // The more variables there are, the fewer of their pairs interact.
  kernel.pure = std::sqrt(dimension) * kernel.mixed.head<kPureOrders>();
  // One band for every four variables, up to three. Each starts with a tenth of the variance of the
  // one before.
  kernel.bands.resize(std::clamp<Index>((dimension - 2) / 4, 0, 3));
  for (Index d = 0; d < kernel.bands.size(); ++d) kernel.bands[d] = 1.5 * std::pow(0.1, d);
  // Small at first: the fit raises them where the series does not explain the values.
  kernel.error << 1e-4 * decay, 1e-3 * std::pow(decay, 4);
  return kernel;
}

void TaylorKernel::amplify(double factor) {
  mixed *= factor;
  pure *= factor;
  bands *= factor;
  error *= factor;
}

Matrix TaylorKernel::whitened(const Matrix& points) const {
  return relevance.cwiseSqrt().asDiagonal() * points;
}

Matrix TaylorKernel::pure_features(const Matrix& whitened) const {
  const Index dimension = whitened.rows();
  Matrix features(kPureOrders * dimension, whitened.cols());
  Matrix power = pure_relevance.cwiseSqrt().asDiagonal() * whitened;
  for (int p = 0; p < kPureOrders; ++p) {
    power.array() *= whitened.array();
    features.middleRows(p * dimension, dimension) = std::sqrt(pure[p]) * power;
  }
  return features;
}

Matrix TaylorKernel::band_features(const Matrix& whitened, Index band) const {
  const Index count = whitened.rows() - band;
  return std::sqrt(bands[band - 1]) *
         whitened.topRows(count).cwiseProduct(whitened.bottomRows(count));
}

Matrix TaylorKernel::features(const Matrix& whitened) const {
  Matrix all = pure_features(whitened);
  for (Index band = 1; band <= bands.size(); ++band) {
    const Index count = whitened.rows() - band;
    all.conservativeResize(all.rows() + count, Eigen::NoChange);
    all.bottomRows(count) = band_features(whitened, band);
  }
  return all;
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
  return mixed_series(inner(left, right)) + inner(features(left), features(right));
}

Matrix TaylorKernel::covariance(const Matrix& points) const {
  const Matrix white = whitened(points);
  const Matrix t = inner(white);
  Matrix result = mixed_series(t) + inner(features(white));
  static_assert(kErrorOrders == std::array{3, 6});
  const auto cubes = t.diagonal().array().cube();
  result.diagonal().array() += cubes * (error[0] + error[1] * cubes);
  return result;
}

}  // namespace sextant
