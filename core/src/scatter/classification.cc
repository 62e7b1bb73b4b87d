// A latent Gaussian process is positive where the flag fails. Expectation propagation replaces each
// yes or no by a value with a variance, so the result is an ordinary regression on those.
#include "core/src/scatter/classification.h"

#include <array>
#include <numeric>

#include "core/src/model/posterior.h"
#include "core/src/numerics/normal.h"

namespace sextant::scatter {
namespace {

/// The latent quantity rises by about 1 in a standard deviation. These give edges that are nearly
/// flat, curved, and closed around the design. The last is for failures at random.
constexpr std::array<Covariance, 5> kEdges = {{{false, 2.0, 1e-3, 1.0},
                                               {false, 1.5, 1e-3, 20.0},
                                               {false, 1.0, 1e-3, 100.0},
                                               {true, 0.7, 1e-3, 50.0},
                                               {false, 2.0, 100.0, 1e-2}}};
/// The prior of its value at the design, as a deviation: an edge lies up to about so far away.
constexpr double kEdgeDistance = 5.0;
/// All results are updated at once, so each goes only half the way.
constexpr int kSweeps = 16;
constexpr double kLeastPrecision = 1e-8;

struct Propagation {
  std::shared_ptr<const Process> process;
  Vector values;
  /// The sum of the logarithms of each result's probability, given all others.
  double score = -kInfinity;
};

Propagation propagate(ProcessData data, const Covariance& edge, const Vector& signs) {
  Covariance without_noise = edge;
  without_noise.nugget = 0.0;
  Eigen::ArrayXd precisions = Eigen::ArrayXd::Constant(signs.size(), 0.1);
  Eigen::ArrayXd shifts = precisions * signs.array();
  Propagation result;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    data.variances = precisions.inverse();
    result = {Process::of(data, without_noise), shifts / precisions, 0.0};
    if (!result.process) return {};
    const Matrix features = result.process->features(data.offsets);
    const Vector means = inner(features, result.process->coefficients(result.values));
    const Vector variances = result.process->variances(features).cwiseMax(1e-12);
    for (Index i = 0; i < signs.size(); ++i) {
      // What the other results say of this one, and how its own sign changes that.
      const double variance = 1.0 / std::max(1.0 / variances[i] - precisions[i], 1e-6);
      const double mean = variance * (means[i] / variances[i] - shifts[i]);
      const double spread = std::sqrt(variance + edge.nugget);
      const double z = std::max(signs[i] * mean / spread, -20.0);
      const double hazard = normal_density(z) / normal_cdf(z);
      const double new_mean = mean + signs[i] * variance * hazard / spread;
      const double new_variance =
          variance * (1.0 - variance * hazard * (z + hazard) / square(spread));
      const double precision = std::max(1.0 / new_variance - 1.0 / variance, kLeastPrecision);
      shifts[i] =
          std::midpoint(shifts[i], new_mean * (precision + 1.0 / variance) - mean / variance);
      precisions[i] = std::midpoint(precisions[i], precision);
      result.score += std::log(normal_cdf(z));
    }
  }
  return result;
}

}  // namespace

Fit classify(const std::shared_ptr<const Neighbourhood>& around, const Matrix& offsets,
             const Vector& signs, double errors_in_interval, bool may_be_random) {
  ProcessData data{around, offsets, false, first_indices(around->dimension())};
  Propagation best;
  double randomness = 0.0;
  for (const Covariance& edge : kEdges) {
    const bool is_random = edge.nugget > edge.variance;
    if (is_random && !may_be_random) continue;
    data.trend_precisions = Vector::Constant(
        1 + around->dimension(),
        is_random ? 1e2 : static_cast<double>(around->scattered()) / square(around->radius()));
    data.trend_precisions[0] = 1.0 / (square(kEdgeDistance) + 2.0 * edge.nugget);
    Propagation own = propagate(data, edge, signs);
    if (!own.process || own.score <= best.score) continue;
    best = std::move(own);
    randomness = is_random ? std::sqrt(edge.nugget) : 0.0;
  }
  if (!best.process) throw NumericalBreakdown();
  return {.process = best.process,
          .coefficients = best.process->coefficients(best.values),
          .error_factor = randomness > 0.0 ? 2.0 : errors_in_interval,
          .randomness = randomness};
}

}  // namespace sextant::scatter
