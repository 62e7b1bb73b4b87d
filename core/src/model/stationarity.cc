#include "core/src/model/stationarity.h"

#include <algorithm>
#include <cmath>

namespace sextant {
namespace {

/// Those of the active normals whose multipliers differ from 0 by more than two standard errors.
Matrix surely_active(const Matrix& active, const Vector& multiplier_sizes,
                     const Matrix& covariance) {
  // Normals at a smaller angle than this are one limit, within the errors of the model.
  const Indices distinct = independent_columns(active.colwise().normalized(), 1e-6);
  const Matrix normals = active(kAll, distinct);
  const Matrix to_multipliers = product(normals, invert(inner(normals)));
  const Vector variances =
      product(covariance, to_multipliers).cwiseProduct(to_multipliers).colwise().sum().transpose();
  Indices sure;
  for (Index i = 0; i < variances.size(); ++i) {
    if (square(multiplier_sizes[distinct[i]]) > 4.0 * variances[i]) sure.push_back(i);
  }
  return normals(kAll, sure);
}

/// The variable of a lifted kink cannot be sampled, so directions that are mostly along such
/// variables are left out.
Matrix without_lifted_variables(const Matrix& directions, Index dimension) {
  if (directions.rows() == dimension) return directions;
  Indices kept;
  for (Index k = 0; k < directions.cols(); ++k) {
    if (directions.col(k).head(dimension).norm() > 0.5) kept.push_back(k);
  }
  return directions(first_indices(dimension), kept).colwise().normalized();
}

/// The directions among the variables themselves along which no tangent has a part.
Matrix normals_without_lifted_variables(const Matrix& normals, const Matrix& tangents,
                                        Index dimension) {
  if (normals.rows() == dimension) return normals;
  const Eigensystem parts = symmetric_eigensystem(inner(tangents.topRows(dimension).transpose()));
  return parts.vectors.leftCols((parts.values.array() < 1e-12).count());
}

}  // namespace

GradientError gradient_error_of(const Surrogate& surrogate, const Vector& weights,
                                const Matrix& active, const Vector& multiplier_sizes,
                                double radius) {
  const Matrix covariance = surrogate.gradient_covariance(weights);
  const Matrix normals = surely_active(active, multiplier_sizes, covariance);
  const Matrix tangents = complement(normals);
  const Index dimension = surrogate.sample().dimension();
  const Matrix own_normals = normals_without_lifted_variables(normals, tangents, dimension);
  if (tangents.cols() == 0)
    return {.directions = Matrix(dimension, 0), .active_normals = own_normals};

  const Matrix hessian = surrogate.hessian_at_centre(weights);
  const Eigensystem curvature = symmetric_eigensystem(inner(tangents, product(hessian, tangents)));
  const Matrix axes = product(tangents, curvature.vectors);
  const Matrix along_axes = inner(axes, product(covariance, axes));
  const Vector variances = along_axes.diagonal().cwiseMax(0.0);

  // A slope s allows a reduction of s^2 / (2 h) under the curvature h, unless the radius ends the
  // step first.
  const Vector reach = curvature.values.cwiseMax(variances.cwiseSqrt() / radius)
                           .cwiseMax(1e-200)
                           .cwiseSqrt()
                           .cwiseInverse();
  const Eigensystem by_reduction =
      symmetric_eigensystem(reach.asDiagonal() * along_axes * reach.asDiagonal());
  const Matrix directions =
      product(axes * (reach / reach.maxCoeff()).asDiagonal(), by_reduction.vectors)
          .rowwise()
          .reverse()
          .colwise()
          .normalized();
  return {.standard_error = std::sqrt(variances.sum()),
          .potential_reduction = 0.5 * std::max(0.0, by_reduction.values.maxCoeff()),
          .directions = without_lifted_variables(directions, dimension),
          .active_normals = own_normals,
          .least_curvature = curvature.values.cwiseAbs().minCoeff(),
          .most_curvature = curvature.values.cwiseAbs().maxCoeff()};
}

double criticality(const LocalProblem& problem, double rate, bool may_be_at_kinks) {
  // Steps resolve a sharp minimum to a tenth of this, and it is far below any tolerance.
  constexpr double kBeyondKink = 1e-7;
  // At a sharp minimum, each about halves the length.
  constexpr int kMostSubgradients = 10;
  const Index count = problem.lower.size();
  const Vector centre = Vector::Zero(problem.rows.normals.rows());
  const Matrix gradients = problem.functions.gradients(centre);
  const Vector values = problem.functions.values(centre).tail(count);
  LinearRows rows{gradients.rightCols(count) * problem.weights.asDiagonal(),
                  (problem.lower - values).cwiseProduct(problem.weights),
                  (problem.upper - values).cwiseProduct(problem.weights)};
  rows.append(problem.rows);
  // Larger multipliers than this mean limits whose normals nearly cancel.
  const Vector penalties = Vector::Constant(rows.size(), 1e6);
  const auto steepest_descent = [&](const Vector& gradient) {
    return solve({Matrix::Identity(centre.size(), centre.size()), gradient, rows, penalties}).x;
  };
  Vector gradient = gradients.col(0) / rate;
  Vector descent = steepest_descent(gradient);
  // At a kink that was not lifted, every mean of the gradients on its sides is a subgradient. Frank
  // and Wolfe's method looks for the shortest.
  for (int k = 0; may_be_at_kinks && k < kMostSubgradients && !descent.isZero(0.0); ++k) {
    const Vector beyond = problem.functions.gradients(kBeyondKink * descent.normalized()).col(0);
    const Vector change = beyond / rate - gradient;
    const double gain = change.dot(descent);
    if (gain < 0.1 * descent.squaredNorm()) break;
    gradient += std::min(1.0, gain / change.squaredNorm()) * change;
    descent = steepest_descent(gradient);
  }
  return descent.norm();
}

}  // namespace sextant
