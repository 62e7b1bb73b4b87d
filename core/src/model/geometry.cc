#include "core/src/model/geometry.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/local_model.h"
#include "core/src/tune.h"

namespace sextant {
namespace {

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

/// One step of Cholesky's method: what remains unknown once the point `known` is known.
void condition_on(Index known, double least_variance, Matrix& covariance) {
  const Vector shared = covariance.col(known);
  if (shared[known] > least_variance) covariance.noalias() -= shared * (shared / shared[known]).transpose();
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
  // While all other points lie on axes, the one that does not is the start beside its stencil.
  const Eigen::ArrayXi moved = (known.array() != 0.0).colwise().count().cast<int>().transpose();
  Index start = 0;
  if ((moved > 1).count() == 1 && moved.maxCoeff(&start) == dimension && dimension > 2) known.col(start).setZero();
  // Stricter than a sample's test, which the stencil must then pass.
  const Matrix missing = complement(known(Eigen::all, independent_columns(known, 100.0 * kLeastNewDirection)));
  Matrix unspanned = weighted_outer(missing, Vector::Ones(missing.cols()));
  for (Index added = 0; added < missing.cols() && batch.room() > 0; ++added) {
    Index axis = 0;
    unspanned.diagonal().maxCoeff(&axis);
    const Vector offset = offset_along(around, unspanned.col(axis).normalized(), failed);
    const bool taken = batch.add(around.frame.coordinates(offset)).has_value();
    const Vector covered = (taken ? Vector(unspanned * offset) : Vector(unspanned.col(axis))).normalized();
    unspanned.noalias() -= covered * covered.transpose();
  }

  for (Index axis = 0; axis < dimension && batch.room() > 0; ++axis) {
    const Matrix taken = side_by_side(side_by_side(known, failed), batch.expected_offsets(around.frame.centre, around.frame.units));
    for (const double share : {-1.0, 2.0, -2.0}) {
      const Vector offset = around.towards(Vector::Unit(dimension, axis), share);
      if (offset.norm() < 0.3 * around.distance || is_near_any(offset, taken, 0.3 * around.distance)) continue;
      batch.add(around.frame.coordinates(offset));
      break;
    }
  }
  for (Index tries = 4 * batch.room(); tries > 0 && batch.room() > 0; --tries) {
    const double share = 1.0 + TUNE(stencil_far, 2.0) * random.uniform();
    batch.add(around.frame.coordinates(around.towards(random_direction(dimension, random), share)));
  }
}

void add_least_known(const Neighbourhood& around, const Surrogate& surrogate, const Vector& weights,
                     const Matrix& preferred, Random& random, Batch& batch) {
  if (batch.room() <= 0) return;
  const Index dimension = around.anchor.size();
  const Matrix failed = near_offsets(around, around.seen.failed());
  const Matrix expected = side_by_side(batch.expected_offsets(around.frame.centre, around.frame.units), around.anchor);

  const Index wanted = batch.room() + expected.cols() - 1;
  const Index preferred_count = std::min(preferred.cols(), wanted);
  const Index other_count = wanted + 2;
  Matrix candidates(dimension, 2 * (preferred_count + other_count));
  Vector appeal(candidates.cols());
  const Matrix others = wanted > 1 ? symmetric_eigensystem(surrogate.gradient_covariance(weights)).vectors.rowwise().reverse() : Matrix(dimension, 0);
  for (Index i = 0; i < candidates.cols(); i += 2) {
    const bool is_preferred = i / 2 < preferred_count;
    const Index other = i / 2 - preferred_count;
    const Vector direction = is_preferred ? Vector(preferred.col(i / 2)) : other < std::min(others.cols(), other_count - 2) ? Vector(others.col(other)) : random_direction(dimension, random);
    candidates.col(i) = around.towards(direction);
    candidates.col(i + 1) = around.towards(-direction);
    appeal.segment(i, 2).setConstant(is_preferred ? 1.0 : wanted == 1 ? 1e-4 : TUNE(appeal, 0.3));
  }
  for (Index i = 0; i < candidates.cols(); ++i) {
    const double length = (candidates.col(i) - around.anchor).norm();
    if (length < 1e-3 * around.distance) appeal[i] = 0.0;
    if (is_near_any(candidates.col(i), failed, 0.3 * length)) appeal[i] *= 1e-8;
  }

  Matrix covariance = surrogate.covariance(side_by_side(candidates, expected), weights);
  // What is left of a variance below this share is rounding.
  const Vector least = 1e-13 * covariance.diagonal().cwiseAbs().array() + 1e-300;
  for (Index i = covariance.cols() - 1; i >= candidates.cols(); --i) condition_on(i, least[i], covariance);
  while (batch.room() > 0) {
    Index pick = 0;
    const Vector scores = covariance.diagonal().cwiseMax(least).head(appeal.size()).cwiseProduct(appeal);
    if (!(scores.maxCoeff(&pick) > 0.0)) return;
    appeal[pick] = 0.0;
    if (batch.add(around.frame.coordinates(candidates.col(pick)))) condition_on(pick, least[pick], covariance);
  }
}

}  // namespace sextant
