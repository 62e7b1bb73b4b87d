#include "core/src/methods/mads/models.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/mads/solver_choice.h"
#include "core/src/problem/observations.h"

namespace sextant::mads {
namespace {

/// Twice as many as determine a quadratic, so that the fit smooths over kinks, while it takes no
/// more than milliseconds.
Index most_points(Index dimension) {
  return std::min((dimension + 1) * (dimension + 2), 100 + 2 * dimension);
}

/// The nearest points of the cache, the centre aside: those within twice the search's radius, and
/// at least as many as a poll has.
Indices neighbours(const Oracle& oracle, Index centre, double frame, Index known) {
  const SearchSpace& space = oracle.problem().space;
  const Vector x = oracle.coordinates(centre);
  // Older points than these are far, and looking at all would make a long campaign quadratic.
  const Index oldest = std::max<Index>(0, known - 20 * most_points(x.size()));
  std::vector<std::pair<double, Index>> found;
  for (Index index = oldest; index < known; ++index) {
    const Evaluation& each = oracle.history()[index];
    const std::optional<Vector> other =
        is_usable(each) ? space.coordinates(each.point) : std::nullopt;
    const double distance = other ? (*other - x).lpNorm<Eigen::Infinity>() : 0.0;
    if (distance > 0.0) found.emplace_back(distance, index);
  }
  std::ranges::sort(found);
  Indices indices;
  for (const auto& [distance, index] : found) {
    const bool is_needed = std::ssize(indices) < 2 * x.size();
    if (std::ssize(indices) + 1 >= most_points(x.size()) || (distance > 4.0 * frame && !is_needed))
      break;
    indices.push_back(index);
  }
  return indices;
}

}  // namespace

std::optional<Models> Models::fit(const Oracle& oracle, Index centre, double frame, Index known) {
  const Indices indices = neighbours(oracle, centre, frame, known);
  const Vector x = oracle.coordinates(centre);
  const Index count = std::ssize(indices);
  if (count < x.size()) return std::nullopt;
  const Vector outputs = oracle.outputs(centre);
  Matrix offsets(x.size(), count);
  Matrix changes(count, outputs.size());
  for (Index k = 0; k < count; ++k) {
    offsets.col(k) = oracle.coordinates(indices[k]) - x;
    changes.row(k) = oracle.outputs(indices[k]) - outputs;
  }
  const double unit = offsets.colwise().norm().maxCoeff();
  offsets /= unit;

  // Powell's system for the interpolant whose Hessian has the least Frobenius norm. Its small
  // diagonal turns it into a regression wherever the points are not poised.
  Matrix system = Matrix::Zero(count + x.size(), count + x.size());
  system.topLeftCorner(count, count) = 0.5 * inner(offsets).cwiseAbs2();
  system.diagonal().head(count) *= 1.0 + 1e-8;
  system.diagonal().head(count).array() += 1e-16;
  system.diagonal().tail(x.size()).setConstant(-1e-10);
  system.topRightCorner(count, x.size()) = offsets.transpose();
  system.bottomLeftCorner(x.size(), count) = offsets;
  const Matrix solution = product(invert(system).leftCols(count), changes);
  if (!solution.allFinite()) return std::nullopt;

  std::vector<Matrix> hessians(outputs.size());
  for (Index i = 0; i < outputs.size(); ++i) {
    hessians[i] = weighted_outer(offsets, solution.col(i).head(count) / square(unit));
  }
  return Models(x, {outputs, solution.bottomRows(x.size()) / unit, std::move(hessians)});
}

Vector Models::outputs_at(const Vector& offset) const {
  return functions_.values(offset);
}

Vector Models::optimum(const Oracle& oracle, double radius) const {
  const BoxProgram box = program(oracle, radius);
  return radius * chosen_solver(oracle.problem().settings, box.constraint_count() > 0)(box);
}

/// In units of the radius, and of each function's change over it. Every finite limit of a
/// constraint that the box can reach becomes a function that is at most 0.
BoxProgram Models::program(const Oracle& oracle, double radius) const {
  std::vector<double> constants;
  Matrix slopes(centre_.size(), 0);
  std::vector<Matrix> hessians;
  const auto add = [&](double sign, double value, const Vector& slope, const Matrix& hessian) {
    const double change = radius * slope.norm() + 0.1 * square(radius) * hessian.norm();
    // More than the function can change at a corner of the box.
    const double reach = 10.0 * static_cast<double>(slope.size()) * change;
    if (!hessians.empty() && (sign * value < -reach || change == 0.0)) return;
    const double factor = sign / std::max({change, sign * value / 10.0, 1e-300});
    constants.push_back(factor * value);
    slopes.conservativeResize(Eigen::NoChange, slopes.cols() + 1);
    slopes.rightCols(1) = factor * radius * slope;
    hessians.emplace_back(factor * square(radius) * hessian);
  };

  const ReducedProblem& problem = oracle.problem();
  add(1.0, 0.0, functions_.slopes().col(0), functions_.hessian_of(0));
  for (Index i = 1; i < functions_.count(); ++i) {
    const double value = functions_.constants()[i];
    add(-1.0, value - problem.lower[i - 1], functions_.slopes().col(i), functions_.hessian_of(i));
    add(1.0, value - problem.upper[i - 1], functions_.slopes().col(i), functions_.hessian_of(i));
  }
  const Region& region = oracle.region();
  const LinearRows rows = region.rows.around(centre_);
  const Matrix flat = Matrix::Zero(centre_.size(), centre_.size());
  for (Index i = 0; i < rows.size(); ++i) {
    add(-1.0, -rows.lower[i], rows.normals.col(i), flat);
    add(1.0, -rows.upper[i], rows.normals.col(i), flat);
  }
  return {{Vector::Map(constants.data(), std::ssize(constants)), slopes, std::move(hessians)},
          ((region.lowest - centre_) / radius).cwiseMax(-1.0).cwiseMin(0.0),
          ((region.highest - centre_) / radius).cwiseMin(1.0).cwiseMax(0.0)};
}

}  // namespace sextant::mads
