#include "core/src/model/clipped_values.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/src/model/latent_quadratic.h"

namespace sextant {
namespace {

/// The prior curvatures that are tried, in 1 / units and in the order of preference: moderately
/// curved, nearly flat, and tightly curved.
constexpr std::array kCurvatures = {0.5, 0.02, 5.0};
/// A later one is chosen only if its marginal likelihood is e times as large.
constexpr double kEvidenceToSwitch = 1.0;
/// Expectation propagation converges within a few sweeps.
constexpr int kPropagationSweeps = 5;

/// The steepest rise from a clipped value to one that is not, among the nearest of those.
double least_slope(const Matrix& points, const Vector& excesses) {
  double slope = 0.0;
  for (Index i = 0, counted = 0; i < points.cols() && counted <= points.rows(); ++i) {
    if (excesses[i] == 0.0) continue;
    ++counted;
    for (Index k = 0; k < points.cols(); ++k) {
      const double distance = (points.col(i) - points.col(k)).norm();
      if (distance > 0.0) slope = std::max(slope, (excesses[i] - excesses[k]) / distance);
    }
  }
  return slope;
}

/// Conditions on all the values. Returns their log marginal likelihood, as the sum of each value's
/// log probability given those before it.
double observe(const Vector& excesses, LatentQuadratic& latent) {
  double evidence = 0.0;
  Indices clipped;
  for (Index i = 0; i < excesses.size(); ++i) {
    if (excesses[i] > 0.0) {
      evidence += latent.observe_value(i, excesses[i]);
    } else {
      clipped.push_back(i);
    }
  }
  for (const Index i : clipped) {
    evidence += std::log(1.0 - latent.probability_of_positive(i) + 1e-12);
    latent.observe_sign(i, -1.0);
  }
  for (int sweep = 1; sweep < kPropagationSweeps; ++sweep) {
    for (const Index i : clipped) latent.observe_sign(i, -1.0);
  }
  return evidence;
}

}  // namespace

ImputedValues impute_clipped(const Matrix& points, const Vector& excesses) {
  const double slope = least_slope(points, excesses);
  const Eigen::ArrayXd distances = points.colwise().norm().transpose();
  const double to_other_side =
      ((excesses.array() == 0.0) != (excesses[0] == 0.0)).select(distances, INFINITY).minCoeff();
  ImputedValues best{excesses, Vector::Zero(excesses.size())};
  double best_evidence = -std::numeric_limits<double>::infinity();
  for (const double curvature : kCurvatures) {
    LatentQuadratic latent(points, {to_other_side, curvature});
    const double evidence = observe(excesses / slope, latent);
    if (!(evidence > best_evidence)) continue;
    best_evidence = evidence + kEvidenceToSwitch;
    for (Index i = 0; i < points.cols(); ++i) {
      if (excesses[i] > 0.0) continue;
      best.values[i] = std::min(0.0, slope * latent.mean_at(i));
      best.errors[i] = slope * latent.error_at(i);
    }
  }
  return best;
}

}  // namespace sextant
