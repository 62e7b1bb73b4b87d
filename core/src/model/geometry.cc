#include "core/src/model/geometry.h"

#include <algorithm>
#include <cmath>

namespace sextant {
namespace {

/// The weights of a variance in a direction that is not preferred. In a wide round it counts a
/// little, since the next step will run along the preferred ones. A single design leaves those only
/// if they are blocked.
constexpr double kOtherDirectionWeight = 0.03;
constexpr double kFallbackDirectionWeight = 1e-4;

/// The eigenvectors along which the gradient is least known, and two random directions.
Matrix uncertain_directions(const OutputModels& models, const Vector& weights, Index wanted,
                            Random& random) {
  const Index dimension = models.sample().dimension();
  const Index known = wanted > 1 ? std::min(dimension, wanted) : 0;
  Matrix directions(dimension, wanted + 2);
  if (known > 0)
    directions.leftCols(known) =
        symmetric_eigensystem(models.gradient_covariance(weights, /*is_of_sum=*/false))
            .vectors.rightCols(known);
  for (Index i = known; i < directions.cols(); ++i)
    directions.col(i) = random_direction(dimension, random);
  return directions;
}

/// Conditions the covariance on the value at the point `known`. This is one step of a Cholesky
/// factorization.
void condition_on(Index known, double least_variance, Matrix& covariance) {
  const Vector shared = covariance.col(known);
  if (shared[known] > least_variance)
    covariance.noalias() -= shared * (shared / shared[known]).transpose();
}

}  // namespace

void add_geometry_points(const SamplingRegion& region, const OutputModels& models,
                         const Vector& weights, const Matrix& preferred, Random& random,
                         Batch& batch) {
  if (batch.room() <= 0) return;
  const Matrix pending =
      side_by_side(batch.pending_offsets(region.frame.centre, region.frame.units), region.anchor);
  const Index wanted = batch.room() + pending.cols() - 1;
  const Matrix first = preferred.leftCols(std::min(preferred.cols(), wanted));
  const Matrix directions =
      side_by_side(first, uncertain_directions(models, weights, wanted, random));

  const Matrix failed = near_offsets(region, region.observations.failed());
  Matrix candidates(directions.rows(), 2 * directions.cols());
  Vector preference(candidates.cols());
  for (Index i = 0; i < candidates.cols(); ++i) {
    candidates.col(i) = region.towards(directions.col(i / 2), i % 2 == 0 ? 1.0 : -1.0);
    const double length = (candidates.col(i) - region.anchor).norm();
    preference[i] = i / 2 < first.cols() ? 1.0
                    : wanted > 1         ? kOtherDirectionWeight
                                         : kFallbackDirectionWeight;
    if (is_near_any(candidates.col(i), failed, 0.3 * length))
      preference[i] *= square(kFallbackDirectionWeight);
    if (length < 1e-3 * region.distance) preference[i] = 0.0;
  }

  Matrix covariance = models.covariance(side_by_side(candidates, pending), weights);
  // What is left of a variance below this share is rounding.
  const Vector least = 1e-13 * covariance.diagonal().cwiseAbs().array() + 1e-300;
  for (Index i = covariance.cols() - 1; i >= candidates.cols(); --i)
    condition_on(i, least[i], covariance);
  while (batch.room() > 0) {
    Index pick = 0;
    const Vector scores =
        covariance.diagonal().cwiseMax(least).head(preference.size()).cwiseProduct(preference);
    if (!(scores.maxCoeff(&pick) > 0.0)) return;
    preference[pick] = 0.0;
    if (batch.add(region.frame.coordinates(candidates.col(pick)), Purpose::kGeometry))
      condition_on(pick, least[pick], covariance);
  }
}

}  // namespace sextant
