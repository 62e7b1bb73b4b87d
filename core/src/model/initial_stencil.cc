#include "core/src/model/initial_stencil.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/src/model/parameters.h"
#include "core/src/model/sample.h"
#include "core/src/problem/allowed_values.h"

namespace sextant {
namespace {

/// Only the zeros need to move, and the units of the other variables may yet prove far too large.
constexpr double kShiftOfNonzeros = 1e-6;
/// From the least radius up to many units.
constexpr int kMostStencilDoublings = 50;

/// The number of axes along which one of the first successes differs from `base` in that coordinate
/// alone.
Index axes_around(const Observations& observations, Index base) {
  const Indices& all = observations.succeeded();
  const Index count =
      std::min(std::ssize(all), most_stencil_points(observations.problem().dimension()));
  std::set<Index> axes;
  for (Index k = 0; k < count; ++k)
    axes.insert(single_axis(observations.coordinates(all[k]) - observations.coordinates(base)));
  axes.erase(-1);
  return std::ssize(axes);
}

/// Tries offsets on both sides, at several distances. Returns the first that gets at least half of
/// its distance along the direction and keeps away from failures, else the one that gets farthest.
Vector offset_along(const SamplingRegion& region, const Vector& direction, const Matrix& failed) {
  Vector farthest = Vector::Zero(direction.size());
  std::vector<double> shares = {1.0, -1.0, 0.3, -0.3, 3.0, -3.0, 0.05, -0.05, 0.005, -0.005};
  // The next allowed value may lie much farther away.
  if (!region.observations.problem().space.discrete_rows().empty()) {
    for (int doublings = 2; doublings < kMostStencilDoublings; ++doublings)
      shares.insert(shares.end(), {std::ldexp(1.0, doublings), -std::ldexp(1.0, doublings)});
  }
  for (const double share : shares) {
    Vector offset = region.towards(direction, share);
    if (is_near_any(offset, failed, 0.1 * offset.norm())) continue;
    const double along = std::abs(offset.dot(direction));
    if (along >= 0.5 * std::abs(share) * region.distance) return offset;
    if (along > std::abs(farthest.dot(direction))) farthest = std::move(offset);
  }
  // No point along the direction need lie nearest to the option that leads farthest along it.
  const SearchSpace& space = region.observations.problem().space;
  const Point here = space.point(region.frame.coordinates(region.anchor));
  for (const OptionAxes& choice : space.choices()) {
    const Index i = choice.choice();
    for (const double option : neighbouring_values(space.variables()[i], here[i])) {
      Vector offset =
          (space.coordinates(space.with_value(here, i, option)).value() - region.frame.centre)
              .cwiseQuotient(region.frame.units);
      if (!is_near_any(offset, failed, 0.1 * offset.norm()) &&
          std::abs(offset.dot(direction)) > std::abs(farthest.dot(direction)))
        farthest = std::move(offset);
    }
  }
  return farthest;
}

/// In a shifted stencil, the start is the one offset that moves every variable while all others lie
/// on axes. It is set to 0 here, or it would count as spanning a direction and an axis would get no
/// step.
void ignore_start_beside_stencil(Matrix& known) {
  const Eigen::ArrayXi moved = (known.array() != 0.0).colwise().count().cast<int>().transpose();
  Index start = 0;
  if (known.rows() > 2 && (moved > 1).count() == 1 && moved.maxCoeff(&start) == known.rows())
    known.col(start).setZero();
}

void add_spanning_points(const SamplingRegion& region, const Matrix& known, const Matrix& failed,
                         Batch& batch) {
  // This test is stricter than that of Sample::choose(), so that the finished stencil is sure to
  // pass that one.
  const Matrix missing =
      complement(known(kAll, independent_columns(known, 100.0 * kLeastNewDirection)));
  Matrix unspanned = weighted_outer(missing, Vector::Ones(missing.cols()));
  for (Index added = 0; added < missing.cols() && batch.room() > 0; ++added) {
    Index axis = 0;
    unspanned.diagonal().maxCoeff(&axis);
    const Vector offset = offset_along(region, unspanned.col(axis).normalized(), failed);
    const bool taken =
        batch.add(region.frame.coordinates(offset), Purpose::kInitialSample).has_value();
    const Vector covered =
        (taken ? Vector(unspanned * offset) : Vector(unspanned.col(axis))).normalized();
    unspanned.noalias() -= covered * covered.transpose();
  }
}

/// A second point on each axis shows the curvature along it.
void add_opposite_points(const SamplingRegion& region, const Matrix& finished, Batch& batch) {
  const Index dimension = region.anchor.size();
  const double apart = 0.3 * region.distance;
  for (Index axis = 0; axis < dimension && batch.room() > 0; ++axis) {
    const Matrix taken =
        side_by_side(finished, batch.pending_offsets(region.frame.centre, region.frame.units));
    for (const double share : {-1.0, 2.0, -2.0}) {
      const Vector offset = region.towards(Vector::Unit(dimension, axis), share);
      if (offset.norm() < apart || is_near_any(offset, taken, apart)) continue;
      batch.add(region.frame.coordinates(offset), Purpose::kInitialSample);
      break;
    }
  }
}

}  // namespace

bool is_shift_worthwhile(const ReducedProblem& problem) {
  const SearchSpace& space = problem.space;
  return space.dimension() >= parameters_of(problem).least_variables_for_shift &&
         std::ranges::count(space.start(), 0.0) > 0 && space.discrete_rows().empty();
}

Vector shifted_base(const ReducedProblem& problem, const LocalFrame& frame, double length) {
  const SearchSpace& space = problem.space;
  Random fixed(problem.settings.seed, 0);
  const LinearRows rows = frame.rows(space.polytope());
  Vector offset = offset_in_all_variables(rows, length, fixed);
  for (Index k = 0; k < offset.size(); ++k) {
    if (space.start()[space.variable_of(k)] != 0.0) offset[k] *= kShiftOfNonzeros;
  }
  return frame.coordinates(project(offset, rows).x);
}

Index single_axis(const Vector& offset) {
  Index axis = 0;
  const double longest = offset.cwiseAbs().maxCoeff(&axis);
  return longest > 0.0 && offset.norm() <= longest * (1.0 + kEpsilon) ? axis : -1;
}

Index stencil_base(const Observations& observations) {
  const Indices& all = observations.succeeded();
  return all.size() > 2 && axes_around(observations, all[1]) > axes_around(observations, all[0])
             ? all[1]
             : all[0];
}

void add_stencil(const SamplingRegion& region, Random& random, Batch& batch) {
  const Index dimension = region.anchor.size();
  const Matrix failed = near_offsets(region, region.observations.failed());
  Matrix known = side_by_side(near_offsets(region, region.observations.succeeded()),
                              batch.pending_offsets(region.frame.centre, region.frame.units));
  ignore_start_beside_stencil(known);
  add_spanning_points(region, known, failed, batch);
  add_opposite_points(region, side_by_side(known, failed), batch);
  for (Index tries = 4 * batch.room(); tries > 0 && batch.room() > 0; --tries) {
    const double share = 1.0 + 2.0 * random.uniform();
    batch.add(region.frame.coordinates(region.towards(random_direction(dimension, random), share)),
              Purpose::kInitialSample);
  }
}

}  // namespace sextant
