#include "core/src/methods/sqpdfo/boundary_step.h"

#include <cmath>

namespace sextant::sqpdfo {
namespace {

/// The weight of a boundary's violation, against 1 for a constraint's. It is larger because a
/// design that crosses a hidden constraint in order to meet another constraint is of no use.
constexpr double kBoundaryWeight = 10.0;

Quadratic normalized(const Quadratic& boundary) {
  const double slope = boundary.slopes.norm();
  return {-std::abs(boundary.constant) / slope, boundary.slopes / slope, boundary.hessian / slope};
}

Vector joined(const Vector& head, Index count, double value) {
  Vector all = Vector::Constant(head.size() + count, value);
  all.head(head.size()) = head;
  return all;
}

LinearRows rows_but_last(const LinearRows& rows, Index count) {
  return rows.subset(first_indices(rows.size() - count));
}

/// The functions, followed by the boundaries as further constraints.
class WithBoundaries final : public SmoothFunctions {
 public:
  WithBoundaries(const SmoothFunctions& functions, const std::vector<Quadratic>& boundaries)
      : functions_(functions),
        boundaries_(boundaries),
        count_(std::ssize(boundaries)),
        dimension_(boundaries.front().slopes.size()) {}

  [[nodiscard]] Vector values(const Vector& x) const override {
    Vector all = joined(functions_.values(x), count_, 0.0);
    for (Index k = 0; k < count_; ++k)
      all.tail(count_)[k] = boundaries_[k].value(x.head(dimension_));
    return all;
  }
  [[nodiscard]] Matrix gradients(const Vector& x) const override {
    Matrix all = functions_.gradients(x);
    all.conservativeResizeLike(Matrix::Zero(all.rows(), all.cols() + count_));
    all.topRightCorner(dimension_, count_) = tangents(boundaries_, x.head(dimension_)).normals;
    return all;
  }
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override {
    Matrix sum = functions_.hessian(x, weights.head(weights.size() - count_));
    for (Index k = 0; k < count_; ++k)
      sum.topLeftCorner(dimension_, dimension_) += weights.tail(count_)[k] * boundaries_[k].hessian;
    return sum;
  }

 private:
  const SmoothFunctions& functions_;
  const std::vector<Quadratic>& boundaries_;
  Index count_;
  /// That of the boundaries. Lifted kinks add variables to the functions.
  Index dimension_;
};

}  // namespace

std::vector<Quadratic> mean_boundaries(const std::vector<HiddenConstraint>& hidden_constraints) {
  std::vector<Quadratic> boundaries;
  boundaries.reserve(hidden_constraints.size());
  for (const HiddenConstraint& hidden : hidden_constraints)
    boundaries.push_back(normalized(hidden.function.mean()));
  return boundaries;
}

std::vector<Quadratic> sampled_boundaries(const std::vector<HiddenConstraint>& hidden_constraints,
                                          Random& random) {
  std::vector<Quadratic> boundaries;
  boundaries.reserve(hidden_constraints.size());
  for (const HiddenConstraint& hidden : hidden_constraints)
    boundaries.push_back(normalized(hidden.function.draw(random)));
  return boundaries;
}

LinearRows tangents(const std::vector<Quadratic>& boundaries, const Vector& offset) {
  const Index count = std::ssize(boundaries);
  LinearRows rows{Matrix(offset.size(), count), Vector::Constant(count, -kInfinity), Vector(count)};
  for (Index k = 0; k < count; ++k) {
    rows.normals.col(k) = boundaries[k].slopes + boundaries[k].hessian * offset;
    rows.upper[k] = rows.normals.col(k).dot(offset) - boundaries[k].value(offset);
  }
  return rows;
}

Step step_inside(const LocalProblem& problem, Index hidden_count,
                 const std::vector<Quadratic>& boundaries, double radius) {
  if (boundaries.empty()) return composite_step(problem, radius);
  const Index count = std::ssize(boundaries);
  const Index constraints = problem.lower.size();
  const WithBoundaries functions(problem.functions, boundaries);
  Step step = composite_step({.functions = functions,
                              .lower = joined(problem.lower, count, -kInfinity),
                              .upper = joined(problem.upper, count, 0.0),
                              .weights = joined(problem.weights, count, kBoundaryWeight),
                              .rows = rows_but_last(problem.rows, hidden_count),
                              .most_iterations = problem.most_iterations},
                             radius);
  const Vector multipliers = step.multipliers.tail(count) + step.violation_multipliers.tail(count);
  step.row_multipliers = joined(step.row_multipliers, hidden_count, 0.0);
  step.row_multipliers.tail(hidden_count) =
      multipliers.reshaped(hidden_count, count / hidden_count).rowwise().sum();
  step.values.conservativeResize(1 + constraints);
  step.multipliers.conservativeResize(constraints);
  step.violation_multipliers.conservativeResize(constraints);
  return step;
}

}  // namespace sextant::sqpdfo
