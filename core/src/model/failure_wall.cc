#include "core/src/model/failure_wall.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/sample.h"
#include "core/src/tune.h"

namespace sextant {
namespace {

/// Recent failures, each counted less by a fifth for every evaluation since.
double failure_pressure(const Observations& seen) {
  const Index latest = std::max(seen.failed().back(), seen.succeeded().back());
  double pressure = 0.0;
  for (const Index i : seen.failed()) pressure += std::pow(TUNE(wall_memory, 0.88), latest - i);
  return pressure;
}

/// The plane w' x + b = 0 of widest margin, at least 1 at the failures and at most -1 at the
/// successes and the origin. Gives (w, b).
std::optional<Vector> separating_plane(const Matrix& failures, const Matrix& successes) {
  const Index dimension = failures.rows();
  const Index count = failures.cols() + successes.cols() + 1;
  // The constant is carried in a large unit, so that its size hardly counts.
  constexpr double kConstantUnit = 100.0;
  LinearRows rows{Matrix::Zero(dimension + 1, count), Vector::Ones(count),
                  Vector::Constant(count, kInfinity)};
  rows.normals.topLeftCorner(dimension, failures.cols()) = failures;
  rows.normals.block(0, failures.cols(), dimension, successes.cols()) = successes;
  rows.normals.row(dimension).setConstant(kConstantUnit);
  rows.normals.rightCols(successes.cols() + 1) *= -1.0;
  QuadraticSolution plane = project(Vector::Zero(dimension + 1), rows);
  if (!plane.solved) return std::nullopt;
  plane.x[dimension] *= kConstantUnit;
  return std::move(plane.x);
}

}  // namespace

Index failures_in_a_row(const Observations& seen) {
  const Index last_success = seen.succeeded().empty() ? -1 : seen.succeeded().back();
  return seen.failed().end() - std::ranges::upper_bound(seen.failed(), last_success);
}

std::optional<LinearRows> failure_wall(const Observations& seen, const Frame& frame) {
  if (seen.failed().empty() || seen.succeeded().empty()) return std::nullopt;
  if (failure_pressure(seen) < TUNE(wall_pressure, 1.85)) return std::nullopt;
  const Index dimension = frame.centre.size();
  const Matrix failed = frame.offsets(seen, seen.failed());
  const Matrix succeeded = frame.offsets(seen, seen.succeeded());
  // A curved edge is flat near enough, so fewer and nearer points may be separable.
  for (Index count = 4 * dimension + 4; count >= 2; count /= 2) {
    const Matrix failures = failed(Eigen::all, shortest_columns(failed, count));
    if (failures.cols() < 2) break;
    const double unit = failures.col(0).norm();
    const Matrix successes = succeeded(Eigen::all, shortest_columns(succeeded, 2 * count));
    const std::optional<Vector> plane = separating_plane(failures / unit, successes / unit);
    if (!plane) continue;
    const double steepness = plane->head(dimension).norm();
    const double room = unit * (TUNE(wall_place, -0.2) - (*plane)[dimension]) / steepness;
    return LinearRows{plane->head(dimension) / steepness, Vector::Constant(1, -kInfinity),
                      Vector::Constant(1, room)};
  }
  return std::nullopt;
}

}  // namespace sextant
