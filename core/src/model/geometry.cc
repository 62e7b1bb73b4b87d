#include "core/src/model/geometry.h"

#include <algorithm>
#include <cmath>

namespace sextant {
namespace {

/// What a variance counts for off the preferred directions: little in a round, as the next step
/// will run along those; and next to nothing for a single point, unless those are blocked.
constexpr double kOtherAppeal = 0.03;
constexpr double kFallbackAppeal = 1e-4;

Matrix side_by_side(const Matrix& left, const Matrix& right) {
  Matrix both(left.rows(), left.cols() + right.cols());
  both.leftCols(left.cols()) = left;
  both.rightCols(right.cols()) = right;
  return both;
}

Matrix near_offsets(const Neighbourhood& around, const Indices& which) {
  const Matrix offsets = around.frame.offsets(around.seen, which);
  return offsets(Eigen::all, shortest_columns(offsets, 2 * sample_size(offsets.rows())));
}

/// Of the offsets on both sides at falling distances, the first that goes a fair way along the
/// direction and keeps away from failures; else the one that goes farthest.
Vector offset_along(const Neighbourhood& around, const Vector& direction, const Matrix& failed) {
  Vector farthest = Vector::Zero(direction.size());
  for (const double share : {1.0, -1.0, 0.3, -0.3, 3.0, -3.0, 0.05, -0.05, 0.005, -0.005}) {
    Vector offset = around.towards(direction, share);
    if (is_near_any(offset, failed, 0.1 * offset.norm())) continue;
    const double along = std::abs(offset.dot(direction));
    if (along >= 0.5 * std::abs(share) * around.distance) return offset;
    if (along > std::abs(farthest.dot(direction))) farthest = std::move(offset);
  }
  return farthest;
}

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

/// While all other points lie on axes, the one that moves every variable is the start, beside which
/// the stencil stands. It must not take the place of a point on an axis.
void ignore_start_beside_stencil(Matrix& known) {
  const Eigen::ArrayXi moved = (known.array() != 0.0).colwise().count().cast<int>().transpose();
  Index start = 0;
  if (known.rows() > 2 && (moved > 1).count() == 1 && moved.maxCoeff(&start) == known.rows())
    known.col(start).setZero();
}

void add_spanning_points(const Neighbourhood& around, const Matrix& known, const Matrix& failed,
                         Batch& batch) {
  // Stricter than a sample's test, which the stencil must then pass.
  const Matrix missing =
      complement(known(Eigen::all, independent_columns(known, 100.0 * kLeastNewDirection)));
  Matrix unspanned = weighted_outer(missing, Vector::Ones(missing.cols()));
  for (Index added = 0; added < missing.cols() && batch.room() > 0; ++added) {
    Index axis = 0;
    unspanned.diagonal().maxCoeff(&axis);
    const Vector offset = offset_along(around, unspanned.col(axis).normalized(), failed);
    const bool taken = batch.add(around.frame.coordinates(offset)).has_value();
    const Vector covered =
        (taken ? Vector(unspanned * offset) : Vector(unspanned.col(axis))).normalized();
    unspanned.noalias() -= covered * covered.transpose();
  }
}

/// A second point on each axis shows the curvature along it.
void add_opposite_points(const Neighbourhood& around, const Matrix& finished, Batch& batch) {
  const Index dimension = around.anchor.size();
  const double apart = 0.3 * around.distance;
  for (Index axis = 0; axis < dimension && batch.room() > 0; ++axis) {
    const Matrix taken =
        side_by_side(finished, batch.expected_offsets(around.frame.centre, around.frame.units));
    for (const double share : {-1.0, 2.0, -2.0}) {
      const Vector offset = around.towards(Vector::Unit(dimension, axis), share);
      if (offset.norm() < apart || is_near_any(offset, taken, apart)) continue;
      batch.add(around.frame.coordinates(offset));
      break;
    }
  }
}

/// One step of Cholesky's method: what remains unknown once the point `known` is known.
void condition_on(Index known, double least_variance, Matrix& covariance) {
  const Vector shared = covariance.col(known);
  if (shared[known] > least_variance)
    covariance.noalias() -= shared * (shared / shared[known]).transpose();
}

}  // namespace

Vector Neighbourhood::towards(const Vector& direction, double share) const {
  return project(anchor + share * distance * direction, rows).x;
}

bool is_near_any(const Vector& offset, const Matrix& others, double distance) {
  return others.cols() > 0 && (others.colwise() - offset).colwise().norm().minCoeff() < distance;
}

Vector random_direction(Index dimension, Random& random) {
  // No component is small, so that every variable takes part.
  Vector direction(dimension);
  for (double& component : direction) {
    const double draw = 2.0 * random.uniform() - 1.0;
    component = draw + std::copysign(0.5, draw);
  }
  return direction.normalized();
}

Vector mixed_offset(const LinearRows& rows, double length, Random& random) {
  Vector offset = length * random_direction(rows.normals.rows(), random);
  for (Index i = 0; i < rows.size(); ++i) {
    const double along = rows.normals.col(i).dot(offset);
    if (along < rows.lower[i] || along > rows.upper[i]) offset -= 2.0 * along * rows.normals.col(i);
  }
  return project(offset, rows).x;
}

void add_stencil(const Neighbourhood& around, Random& random, Batch& batch) {
  const Index dimension = around.anchor.size();
  const Matrix failed = near_offsets(around, around.seen.failed());
  Matrix known = side_by_side(near_offsets(around, around.seen.succeeded()),
                              batch.expected_offsets(around.frame.centre, around.frame.units));
  ignore_start_beside_stencil(known);
  add_spanning_points(around, known, failed, batch);
  add_opposite_points(around, side_by_side(known, failed), batch);
  for (Index tries = 4 * batch.room(); tries > 0 && batch.room() > 0; --tries) {
    const double share = 1.0 + 2.0 * random.uniform();
    batch.add(around.frame.coordinates(around.towards(random_direction(dimension, random), share)));
  }
}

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
