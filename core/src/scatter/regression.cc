#include "core/src/scatter/regression.h"

#include <array>
#include <numeric>

#include "core/src/model/posterior.h"

namespace sextant::scatter {
namespace {

/// The least nugget that outweighs rounding.
constexpr double kNoNoise = 1e-11;
/// From a quadratic, through waves and kinks, to a plane with noise.
constexpr std::array<Covariance, 11> kCovariances = {{{false, 8.0, kNoNoise},
                                                      {false, 3.0, kNoNoise},
                                                      {false, 1.3, kNoNoise},
                                                      {false, 0.6, 1e-9},
                                                      {true, 4.0, 1e-9},
                                                      {true, 1.0, 1e-8},
                                                      {true, 0.3, 1e-7},
                                                      {false, 3.0, 1e-7},
                                                      {false, 2.0, 1e-4},
                                                      {true, 2.0, 1e-2},
                                                      {false, 2.0, 1.0}}};

/// Poles lie so many times the values' range beyond their end.
constexpr std::array kPoleDistances = {0.003, 0.01, 0.03, 0.08, 0.2, 0.5, 1.2, 3.0};
/// Of a pole other than 0, as the logarithm of the odds against it. The odds against plain inputs
/// or a plain output are slight, and decide only where there is nothing to test on.
constexpr double kCostOfPole = 3.0;
constexpr double kCostOfPlain = 0.5;

/// The first is the quantity's own logarithm if it has one. All are defined at the threshold.
std::vector<Warp> warps_for(const Vector& values, double threshold) {
  const double centre = std::midpoint(values.minCoeff(), values.maxCoeff());
  const double range = values.maxCoeff() - values.minCoeff();
  std::vector<Warp> warps;
  const auto add_pole = [&](double pole) {
    if ((values.array() - pole).minCoeff() * (values.array() - pole).maxCoeff() > 0.0 &&
        (std::isnan(threshold) || (threshold - pole) / (centre - pole) > 0.01))
      warps.push_back({centre, 1.0 / (centre - pole)});
  };
  add_pole(0.0);
  warps.push_back({centre});
  for (const double distance : kPoleDistances) {
    for (const double side : {-1.0, 1.0}) add_pole(centre + side * (0.5 + distance) * range);
  }
  return warps;
}

}  // namespace

struct Regression::Candidate {
  /// The negative logarithm of its density, given the values.
  double misfit = kInfinity;
  std::shared_ptr<const Process> process;
  Warp warp;
  Vector warped;
};

Regression::Regression(const ProcessData& data, double errors_in_interval, bool is_noise_stated)
    : freedom_(static_cast<double>(data.offsets.cols() - 1 - std::ssize(data.trend))),
      errors_in_interval_(errors_in_interval),
      is_noise_stated_(is_noise_stated) {
  for (const bool is_plain : {false, true}) {
    if (is_plain && data.around->plain(data.offsets) == data.offsets) break;
    ProcessData own = data;
    own.is_plain = is_plain;
    for (const Covariance& each : kCovariances) {
      if (auto process = Process::of(own, each)) processes_.push_back(std::move(process));
    }
  }
}

/// The restricted likelihood, at the likeliest size of all variances.
void Regression::compare(const std::shared_ptr<const Process>& process, const Matrix& warped,
                         const std::vector<Warp>& warps, const Vector& costs,
                         Candidate& best) const {
  const Vector squares = product(process->whitener(), warped).colwise().squaredNorm();
  for (Index k = 0; k < squares.size(); ++k) {
    double misfit = costs[k] + (process->data().is_plain ? kCostOfPlain : 0.0);
    if (freedom_ > 0.0)
      misfit += 0.5 * (freedom_ * std::log(squares[k] + 1e-300) + process->log_determinant());
    if (misfit < best.misfit) best = {misfit, process, warps[k], warped.col(k)};
  }
}

Fit Regression::fit_one(const Vector& values, double threshold) const {
  const auto count = static_cast<double>(values.size());
  const std::vector<Warp> warps = warps_for(values, threshold);
  Matrix warped(values.size(), warps.size());
  Vector costs(warps.size());
  for (Index k = 0; k < warped.cols(); ++k) {
    warped.col(k) = values.unaryExpr([&](double value) { return warps[k].of(value); });
    // With the warp's Jacobian, densities in different scales can be compared.
    costs[k] = warps[k].rate * warped.col(k).sum() * freedom_ / count + (k == 0 ? 0.0
                                                                         : warps[k].rate == 0.0
                                                                             ? kCostOfPlain
                                                                             : kCostOfPole);
  }
  Candidate best;
  for (const auto& each : processes_) compare(each, warped, warps, costs, best);
  if (!best.process) throw NumericalBreakdown();

  Fit fit{best.process, best.process->coefficients(best.warped), best.warp,
          best.warp.of(threshold)};
  fit.roughness = is_noise_stated_ ? 0.0 : best.process->covariance().nugget;
  const double squares = product(best.process->whitener(), best.warped).squaredNorm();
  // The last factor is about that of Student's law over the normal one.
  fit.error_factor = freedom_ > 0.0 ? errors_in_interval_ * std::sqrt(squares / freedom_) *
                                          (1.0 + 1.2 / freedom_ + 4.0 / square(freedom_))
                                    : kInfinity;
  return fit;
}

std::vector<Fit> Regression::fit(const Matrix& values, const Vector& thresholds) const {
  std::vector<Fit> fits;
  fits.reserve(values.cols());
  for (Index k = 0; k < values.cols(); ++k) fits.push_back(fit_one(values.col(k), thresholds[k]));
  return fits;
}

}  // namespace sextant::scatter
