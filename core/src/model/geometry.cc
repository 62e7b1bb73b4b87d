#include "core/src/model/geometry.h"

#include <algorithm>
#include <cmath>

namespace sextant {
namespace {

/// What a variance counts for off the preferred directions: little in a round, as the next step
/// will run along those; and next to nothing for a single point, unless those are blocked.
constexpr double kOtherAppeal = 0.03;
constexpr double kFallbackAppeal = 1e-4;

/// The eigenvectors along which the gradient is least known, and two random directions.
Matrix uncertain_directions(const Surrogate& surrogate, const Vector& weights, Index wanted,
                            Random& random) {
  const Index dimension = surrogate.slopes().rows();
  const Index known = wanted > 1 ? std::min(dimension, wanted) : 0;
  Matrix directions(dimension, wanted + 2);
  if (known > 0)
    directions.leftCols(known) =
        symmetric_eigensystem(surrogate.gradient_covariance(weights)).vectors.rightCols(known);
  for (Index i = known; i < directions.cols(); ++i)
    directions.col(i) = random_direction(dimension, random);
  return directions;
}

/// One step of Cholesky's method: what remains unknown once the point `known` is known.
void condition_on(Index known, double least_variance, Matrix& covariance) {
  const Vector shared = covariance.col(known);
  if (shared[known] > least_variance)
    covariance.noalias() -= shared * (shared / shared[known]).transpose();
}

}  // namespace

void add_least_known(const Neighbourhood& around, const Surrogate& surrogate, const Vector& weights,
                     const Matrix& preferred, Random& random, Batch& batch) {
  if (batch.room() <= 0) return;
  const Matrix expected =
      side_by_side(batch.expected_offsets(around.frame.centre, around.frame.units), around.anchor);
  const Index wanted = batch.room() + expected.cols() - 1;
  const Matrix first = preferred.leftCols(std::min(preferred.cols(), wanted));
  const Matrix directions =
      side_by_side(first, uncertain_directions(surrogate, weights, wanted, random));

  const Matrix failed = near_offsets(around, around.seen.failed());
  Matrix candidates(directions.rows(), 2 * directions.cols());
  Vector appeal(candidates.cols());
  for (Index i = 0; i < candidates.cols(); ++i) {
    candidates.col(i) = around.towards(directions.col(i / 2), i % 2 == 0 ? 1.0 : -1.0);
    const double length = (candidates.col(i) - around.anchor).norm();
    appeal[i] = i / 2 < first.cols() ? 1.0 : wanted > 1 ? kOtherAppeal : kFallbackAppeal;
    if (is_near_any(candidates.col(i), failed, 0.3 * length)) appeal[i] *= square(kFallbackAppeal);
    if (length < 1e-3 * around.distance) appeal[i] = 0.0;
  }

  Matrix covariance = surrogate.covariance(side_by_side(candidates, expected), weights);
  // What is left of a variance below this share is rounding.
  const Vector least = 1e-13 * covariance.diagonal().cwiseAbs().array() + 1e-300;
  for (Index i = covariance.cols() - 1; i >= candidates.cols(); --i)
    condition_on(i, least[i], covariance);
  while (batch.room() > 0) {
    Index pick = 0;
    const Vector scores =
        covariance.diagonal().cwiseMax(least).head(appeal.size()).cwiseProduct(appeal);
    if (!(scores.maxCoeff(&pick) > 0.0)) return;
    appeal[pick] = 0.0;
    if (batch.add(around.frame.coordinates(candidates.col(pick))))
      condition_on(pick, least[pick], covariance);
  }
}

}  // namespace sextant
