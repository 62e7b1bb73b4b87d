#include "core/src/model/failure_wall.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/sample.h"

namespace sextant {
namespace {

/// What is left of the weight of a failure after each further evaluation.
constexpr double kFailureMemory = 0.88;
/// Two failures in a row reach it, and so does a quarter of all evaluations.
constexpr double kLeastPressure = 1.85;

double failure_pressure(const Observations& seen) {
  const Index latest = std::max(seen.failed().back(), seen.succeeded().back());
  double pressure = 0.0;
  for (const Index i : seen.failed()) pressure += std::pow(kFailureMemory, latest - i);
  return pressure;
}

/// A wall is a vector w with w' (x, |x|^2 / 2, 1) positive at failures and negative at successes.
/// Gives those terms, the successes' negated, for each point and the origin, in columns of
/// length 1.
Matrix wall_conditions(const Matrix& failures, const Matrix& successes) {
  const Index dimension = failures.rows();
  Matrix terms = Matrix::Zero(dimension + 2, failures.cols() + successes.cols() + 1);
  terms.topLeftCorner(dimension, failures.cols()) = failures;
  terms.block(0, failures.cols(), dimension, successes.cols()) = successes;
  terms.row(dimension) = 0.5 * terms.topRows(dimension).colwise().squaredNorm();
  terms.row(dimension + 1).setConstant(failures.col(0).norm());
  terms.rightCols(successes.cols() + 1) *= -1.0;
  return terms.colwise().normalized();
}

/// Maximizes sum log(conditions' w) - |w|^2 / 2 by damped Newton steps, if any w meets them all.
std::optional<Vector> analytic_centre(const Matrix& conditions) {
  const Index count = conditions.cols();
  const QuadraticSolution widest =
      project(Vector::Zero(conditions.rows()),
              {conditions, Vector::Ones(count), Vector::Constant(count, kInfinity)});
  if (!widest.solved) return std::nullopt;
  Vector wall = std::sqrt(count) * widest.x.normalized();
  for (int iteration = 0; iteration < 40; ++iteration) {
    const Vector pushes = (conditions.transpose() * wall).cwiseInverse();
    const Vector gradient = conditions * pushes - wall;
    Matrix hessian = weighted_outer(conditions, pushes.cwiseAbs2());
    hessian.diagonal().array() += 1.0;
    const Vector step = invert(hessian) * gradient;
    const double decrement = std::sqrt(step.dot(gradient));
    if (!(decrement > 0.05)) break;
    wall += step / (1.0 + decrement);
  }
  return (conditions.transpose() * wall).minCoeff() > 0.0 ? wall : widest.x;
}

}  // namespace

Index failures_in_a_row(const Observations& seen) {
  const Index last_success = seen.succeeded().empty() ? -1 : seen.succeeded().back();
  return seen.failed().end() - std::ranges::upper_bound(seen.failed(), last_success);
}

LinearRows FailureWall::row() const {
  return {normal, Vector::Constant(1, -kInfinity), Vector::Constant(1, room)};
}

Vector FailureWall::pulled_back(const Vector& offset) const {
  const double beyond = normal.dot(offset) + 0.5 * curvature * offset.squaredNorm() - room;
  return offset - std::clamp(beyond, 0.0, offset.norm()) * normal;
}

std::optional<FailureWall> failure_wall(const Observations& seen, const Frame& frame) {
  if (seen.failed().size() < 2 || seen.succeeded().empty()) return std::nullopt;
  if (failure_pressure(seen) < kLeastPressure) return std::nullopt;
  const Index dimension = frame.centre.size();
  const Matrix failed = frame.offsets(seen, seen.failed());
  const Matrix succeeded = frame.offsets(seen, seen.succeeded());
  // Any edge is round if seen from near enough, so fewer and nearer points may be separable.
  for (Index count = 16 * (dimension + 1); count >= 2; count /= 2) {
    const Matrix failures = failed(Eigen::all, shortest_columns(failed, count));
    if (failures.cols() < 2) break;
    const Matrix successes = succeeded(Eigen::all, shortest_columns(succeeded, 2 * count));
    const std::optional<Vector> wall = analytic_centre(wall_conditions(failures, successes));
    if (!wall) continue;
    const double steepness = wall->head(dimension).norm();
    if (!(steepness > 0.0)) continue;
    return FailureWall{.normal = wall->head(dimension) / steepness,
                       .curvature = (*wall)[dimension] / steepness,
                       .room = -(*wall)[dimension + 1] * failures.col(0).norm() / steepness};
  }
  return std::nullopt;
}

}  // namespace sextant
