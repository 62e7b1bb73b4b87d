#include "core/src/scatter/importance_sample.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/src/scatter/normals.h"

namespace sextant::scatter {
namespace {

/// Of the first two parts each, and of all shifted parts together. A rate near one centre then has
/// an error of about 1%, and one that no centre is near, of 20% in few dimensions.
constexpr Index kPlainCount = 2048;
constexpr Index kShiftedCount = 6144;
constexpr double kWiderSize = 2.0;

/// Reflects the first axis onto the centre's direction, so that the sample is most even across the
/// limit.
Matrix shifted_to(const Vector& centre, Matrix normals) {
  const Vector mirror =
      (Vector::Unit(centre.size(), 0) - centre.stableNormalized()).stableNormalized();
  normals -= 2.0 * mirror * (mirror.transpose() * normals);
  return normals.colwise() + centre;
}

}  // namespace

ImportanceSample::ImportanceSample(Index dimension, const std::vector<Vector>& centres) {
  const auto each = static_cast<Index>(std::clamp<std::size_t>(
      std::bit_floor(kShiftedCount / std::max<std::size_t>(centres.size(), 1)), 64, 1024));
  normals.resize(dimension, 2 * kPlainCount + each * std::ssize(centres));
  normals.leftCols(kPlainCount) = even_normals(dimension, kPlainCount, 1);
  normals.middleCols(kPlainCount, kPlainCount) =
      kWiderSize * even_normals(dimension, kPlainCount, 2);
  const Matrix unshifted = even_normals(dimension, each, 3);
  for (Index k = 0; k < std::ssize(centres); ++k)
    normals.middleCols(2 * kPlainCount + k * each, each) = shifted_to(centres[k], unshifted);

  // The mixture's density over the law's.
  Eigen::ArrayXd ratios =
      kPlainCount * (1.0 + (0.5 * (1.0 - 1.0 / square(kWiderSize)) *
                                normals.colwise().squaredNorm().transpose().array() -
                            static_cast<double>(dimension) * std::log(kWiderSize))
                               .exp());
  for (const Vector& centre : centres)
    ratios += each * ((normals.transpose() * centre).array() - 0.5 * centre.squaredNorm()).exp();
  weights = ratios.inverse() / ratios.inverse().sum();
}

double ImportanceSample::probability(const Vector& values, double level) const {
  return std::min(1.0, (values.array() > level).select(weights, 0.0).sum());
}

Estimate ImportanceSample::estimate(const Vector& low, const Vector& values,
                                    const Vector& high) const {
  // One standard error of random points is two or more of even ones.
  const auto error_of = [&](const Vector& each) {
    return ((each.array() > 0.0).cast<double>() - probability(each))
        .matrix()
        .cwiseProduct(weights)
        .norm();
  };
  return {probability(values), std::max(0.0, probability(low) - error_of(low)),
          std::min(1.0, probability(high) + error_of(high))};
}

double ImportanceSample::level_of(const Vector& values, double probability) const {
  Indices order = first_indices(values.size());
  std::ranges::sort(order, {}, [&](Index k) { return std::pair(-values[k], k); });
  for (const Index k : order) {
    probability -= weights[k];
    if (probability < 0.0) return values[k];
  }
  return values[order.back()];
}

}  // namespace sextant::scatter
