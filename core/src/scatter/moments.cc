#include "core/src/scatter/moments.h"

#include "core/src/scatter/normals.h"

namespace sextant::scatter {
namespace {

constexpr Index kMomentCount = 4096;
/// For each input.
constexpr Index kShareCount = 512;
constexpr std::size_t kBinCount = 40;
/// A quantity whose deviation is a smaller share of its mean varies only by rounding.
constexpr double kLeastVariation = 1e-10;

Matrix values_at(std::span<const Fit> fits, const Neighbourhood& around, const Matrix& normals) {
  return unwarped(fits, predict(fits, around.copies(normals), /*with_errors=*/false)).means;
}

/// Jansen's estimate of the total indices. `error` is the models' error over the deviation.
std::vector<Estimate> shares_of(std::span<const Fit> fits, const Neighbourhood& around,
                                double error) {
  const Index inputs = around.scattered();
  const Matrix both = balanced_normals(2 * inputs, kShareCount, 9);
  const Matrix values = values_at(fits, around, both.topRows(inputs));
  const double squares = (values.rowwise() - values.colwise().mean()).squaredNorm();
  std::vector<Estimate> shares;
  for (Index k = 0; k < inputs; ++k) {
    Matrix moved = both.topRows(inputs);
    moved.row(k) = both.row(inputs + k);
    const Vector terms =
        0.5 * (values_at(fits, around, moved) - values).rowwise().squaredNorm() / squares;
    const double share = std::min(terms.sum(), 1.0);
    // The root of a share is the length of a part of the quantity, which errs by no more than the
    // whole.
    const double doubt = error + 0.5 * terms.norm() / std::sqrt(std::max(share, 1e-12));
    shares.push_back({share, square(std::max(0.0, std::sqrt(share) - doubt)),
                      std::min(1.0, square(std::sqrt(share) + doubt))});
  }
  return shares;
}

}  // namespace

double deviation_of(const Vector& values) {
  return (values.array() - values.mean()).matrix().stableNorm() / std::sqrt(values.size());
}

Prediction unwarped(std::span<const Fit> fits, Prediction prediction) {
  for (Index k = 0; k < std::ssize(fits); ++k) {
    const Warp& warp = fits[k].warp;
    for (double& each : prediction.means.col(k)) each = warp.value_at(each);
    if (prediction.errors.size() > 0)
      prediction.errors.col(k).array() *=
          1.0 + warp.rate * (prediction.means.col(k).array() - warp.centre);
  }
  return prediction;
}

Histogram histogram_of(const Vector& values) {
  Histogram histogram{quantile(values, 0.001), quantile(values, 0.999)};
  if (histogram.high - histogram.low <= kLeastVariation * std::abs(histogram.high)) return {};
  histogram.shares.resize(kBinCount);
  for (const double each : values) {
    const double place = (each - histogram.low) / (histogram.high - histogram.low) * kBinCount;
    if (place >= 0.0 && place <= kBinCount)
      histogram.shares[std::min(static_cast<std::size_t>(place), kBinCount - 1)] +=
          1.0 / static_cast<double>(values.size());
  }
  return histogram;
}

QuantityScatter scatter_by_models(std::span<const Fit> fits, const Neighbourhood& around) {
  const Matrix offsets = around.copies(balanced_normals(around.scattered(), kMomentCount, 10));
  const auto [values, errors] = unwarped(fits, predict(fits, offsets));
  QuantityScatter found;
  double variance = 0.0;
  for (Index k = 0; k < values.cols(); ++k) {
    const double mean = values.col(k).mean();
    double deviation = deviation_of(values.col(k));
    if (deviation <= kLeastVariation * std::abs(mean)) deviation = 0.0;
    variance += square(deviation);
    // The sample's own errors are about one standard error of as many random points.
    const double of_mean = errors.col(k).mean() + deviation / std::sqrt(kMomentCount);
    const Vector squares = (values.col(k).array() - mean).square();
    const double of_deviation =
        (errors.col(k).norm() + (deviation > 0.0 ? deviation_of(squares) / deviation : 0.0)) /
        std::sqrt(kMomentCount);
    found.means.push_back({mean, mean - of_mean, mean + of_mean});
    found.deviations.push_back(
        {deviation, std::max(0.0, deviation - of_deviation), deviation + of_deviation});
  }
  if (variance == 0.0) return found;
  found.shares = shares_of(fits, around, errors.norm() / std::sqrt(variance * kMomentCount));
  if (fits.size() == 1) found.histogram = histogram_of(values.col(0));
  return found;
}

}  // namespace sextant::scatter
