#include "core/src/methods/sqpdfo/jacobian_points.h"

#include <algorithm>
#include <cmath>

#include "core/src/formula/known_formulas.h"
#include "core/src/model/fit_jacobian.h"
#include "core/src/model/sampling_region.h"

namespace sextant::sqpdfo {
namespace {

/// The relative error that a singular value may have. The standard errors are then right to 1%.
constexpr double kSingularValueError = 3e-3;
/// A difference is so short that the curvature changes its slope by this share. The curvature is
/// taken to be at least the steepest slope for each unit.
constexpr double kDifferenceShare = 1e-2;
/// A difference is no longer than a probe, and long enough for the models to take it in.
constexpr double kShortestDifference = 3e-6;
constexpr double kLongestDifference = 0.1;
/// A design on each side of each direction is as much as differences can tell.
constexpr Index kMostPointsForEachVariable = 2;

}  // namespace

bool add_jacobian_points(const TrialStep& trial, State& state, Batch& batch) {
  const std::shared_ptr<const KnownFormulas>& known = trial.observations.problem().stated.formulas;
  if (!known || !known->is_fit || !trial.is_feasible) return false;
  const std::optional<Surrogate> residuals = residuals_of(trial.model);
  if (!residuals) return false;
  const LinearRows& rows = trial.local.rows;
  const JacobianSpectrum spectrum(*residuals, Matrix(rows.normals.rows(), 0));
  const Vector all = residuals->output_weights(Vector::Ones(residuals->slopes().cols()));
  const double curvature = std::max(residuals->slopes().norm(),
                                    std::sqrt(residuals->outputs().curvature_variances(all).sum()));
  const double noise = residuals->noise().cwiseMax(residuals->known_errors()).norm();

  const Index most = kMostPointsForEachVariable * rows.normals.rows();
  Index& count = state.probes.jacobian_points;
  for (Index k = spectrum.values.size() - 1; k >= 0 && count < most; --k) {
    if (spectrum.errors[k] <=
        std::max(kSingularValueError * spectrum.values[k], kLeastSingularValue))
      continue;
    const double slope = spectrum.values[k] / spectrum.directions.col(k).norm();
    // The second length is where the errors from noise and from curvature are about equal.
    const double length = std::min(
        kLongestDifference, std::max({kShortestDifference, kDifferenceShare * slope / curvature,
                                      3.0 * std::sqrt(noise / curvature)}));
    for (const double side : {length, -length}) {
      const Vector offset = project(side * spectrum.directions.col(k).normalized(), rows).x;
      if (is_near_any(offset, trial.model.sample().points(), 0.3 * length)) continue;
      if (batch.add(trial.frame.coordinates(offset))) ++count;
      break;
    }
  }
  return !batch.empty();
}

}  // namespace sextant::sqpdfo
