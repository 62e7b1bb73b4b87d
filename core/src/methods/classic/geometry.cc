#include "core/src/methods/classic/geometry.h"

#include <algorithm>
#include <cmath>

#include "core/src/stepwise/stencil.h"

namespace sextant::classic {
namespace {

/// Adds the point with the first monomial that it determines nearly as well as any. The papers
/// take the very next one, which steps along a bound or a linear constraint never determine.
bool augment(const Interpolation& system, Index index, const Vector& offset,
             InterpolationSet& set) {
  // The least residual, relative to the monomials' size at that distance. The new Lagrange
  // polynomial grows as its inverse.
  constexpr double kLeastResidual = 1e-2;
  const Vector residuals = system.monomial_residuals(offset).cwiseAbs();
  const double greatest = residuals.maxCoeff();
  if (!(greatest > kLeastResidual * square(offset.norm() / system.spread()))) return false;
  const auto is_large_enough = [&](double residual) { return residual >= 0.1 * greatest; };
  set.sub_basis.push_back(std::ranges::find_if(residuals, is_large_enough) - residuals.begin());
  set.points.push_back(index);
  return true;
}

bool holds(const InterpolationSet& set, Index index) {
  return std::ranges::find(set.points, index) != set.points.end();
}

}  // namespace

void make_centre(const Oracle& oracle, const Interpolation& system, Index index,
                 InterpolationSet& set) {
  const Vector offset = oracle.coordinates(index) - system.centre();
  if (!holds(set, index) && !augment(system, index, offset, set)) {
    // The size of the Lagrange polynomial, as in (14), weighted so that far points go first.
    const Vector distances = (system.offsets().colwise() - offset).colwise().norm();
    Index leaving = 0;
    system.lagrange_values(offset)
        .col(0)
        .cwiseAbs()
        .cwiseProduct(distances.cwiseAbs2())
        .maxCoeff(&leaving);
    set.points[leaving] = index;
  }
  std::iter_swap(set.points.begin(), std::ranges::find(set.points, index));
}

bool try_to_add(const Oracle& oracle, const Interpolation& system, Index index, double radius,
                InterpolationSet& set) {
  if (holds(set, index)) return false;
  const Vector offset = oracle.coordinates(index) - system.centre();
  if (augment(system, index, offset, set)) return true;

  // Beyond the reach of any step, which in ECDFO is the radius times the root of 2.
  const double far = 1.5 * radius;
  // An exchange multiplies the volume of the set by the Lagrange polynomial's size.
  constexpr double kLeastForFar = 1e-2;
  constexpr double kLeastForNear = 1.2;
  const Vector sizes = system.lagrange_values(offset).cwiseAbs();
  const Vector distances = system.offsets().colwise().norm();
  Vector scores = Vector::Zero(set.count());
  for (Index j = 1; j < set.count(); ++j) {
    const double score = sizes[j] * square(distances[j] / radius);
    if (distances[j] > far && score > kLeastForFar) scores[j] = score;
  }
  const bool has_far_one = !scores.isZero(0.0);
  for (Index j = 1; j < set.count() && !has_far_one; ++j) {
    if (sizes[j] > kLeastForNear) scores[j] = sizes[j];
  }
  Index leaving = 0;
  if (!(scores.maxCoeff(&leaving) > 0.0)) return false;
  set.points[leaving] = index;
  return true;
}

Indices ask_around(Oracle& oracle, const Vector& x, double distance, Index count,
                   Index first_axis) {
  if (count == 0) return {};
  const Index size = x.size();
  const AxisOffsets offsets(oracle.region(), x, Vector::Constant(size, distance));
  Indices firsts;
  Indices indices;
  for (Index k = 0; k < std::min(count, size); ++k) {
    const Index per_axis = size + k < count ? 2 : 1;
    const Indices line = ask_along(oracle, x, offsets[(first_axis + k) % size], per_axis);
    if (line.empty()) continue;
    firsts.push_back(line.front());
    if (line.size() > 1) indices.push_back(line.back());
  }
  indices.insert(indices.begin(), firsts.begin(), firsts.end());

  // The midpoint of two admissible points is admissible.
  const auto found = std::ssize(firsts);
  for (Index gap = 1; gap < found && count > 2 * size; ++gap) {
    for (Index i = 0; i + gap < found && std::ssize(indices) < count; ++i) {
      indices.push_back(
          oracle.ask(0.5 * (oracle.coordinates(firsts[i]) + oracle.coordinates(firsts[i + gap]))));
    }
  }
  return indices;
}

InterpolationSet set_of(const Oracle& oracle, Index centre, const Indices& others) {
  InterpolationSet set{{centre}, {0}};
  for (const Index index : others) {
    if (!oracle.await(index) || holds(set, index)) continue;
    const Interpolation system(oracle, set);
    augment(system, index, oracle.coordinates(index) - system.centre(), set);
  }
  return set;
}

Poisedness poisedness_of(const Interpolation& system, const LinearRows& limits, double radius) {
  const Index size = system.centre().size();
  const Index count = system.offsets().cols();
  Matrix directions(size, size + count);
  directions << Matrix::Identity(size, size),
      system.interpolate(Matrix::Identity(count, count)).slopes();
  Matrix candidates(size, 2 * directions.cols());
  for (Index k = 0; k < candidates.cols(); ++k) {
    const double length = k % 2 == 0 ? radius : -radius;
    candidates.col(k) = project(length * directions.col(k / 2).normalized(), limits).x;
  }
  Matrix sizes = system.lagrange_values(candidates).cwiseAbs();
  sizes.row(0).setZero();
  Poisedness poisedness;
  Index candidate = 0;
  poisedness.size = sizes.maxCoeff(&poisedness.point, &candidate);
  poisedness.offset = candidates.col(candidate);
  return poisedness;
}

}  // namespace sextant::classic
