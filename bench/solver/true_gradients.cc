#include "bench/solver/true_gradients.h"

#include <algorithm>
#include <cmath>

#include "core/src/numerics/quadratic_program.h"
#include "sextant/insight.h"

namespace sextant::bench {
namespace {

/// Near the cube root of the precision of doubles, which is best for central differences.
constexpr double kDifferenceStep = 1e-6;
/// A limit within this distance counts as active.
constexpr double kActiveDistance = 1e-3;

Vector as_vector(const Responses& responses) {
  Vector values(1 + responses.constraints.size());
  values[0] = responses.objective;
  std::ranges::copy(responses.constraints, values.begin() + 1);
  return values;
}

/// One-sided at bounds and at the edge of the formulas' domain. A column for each output.
Matrix true_gradients(const TestProblem& truth, const Point& point, const Responses& responses,
                      double step = kDifferenceStep) {
  Matrix gradients = Matrix::Zero(std::ssize(point), 1 + std::ssize(responses.constraints));
  for (Index i = 0; i < gradients.rows(); ++i) {
    const Variable& variable = truth.problem.variables[i];
    const double unit = std::max(1.0, std::abs(point[i]));
    double span = 0.0;
    for (const double sign : {1.0, -1.0}) {
      Point moved = point;
      moved[i] = std::clamp(point[i] + sign * step * unit, variable.lower, variable.upper);
      const std::optional<Responses> there = truth.evaluate(moved);
      if (!there) continue;
      gradients.row(i) += sign * (as_vector(*there) - as_vector(responses));
      span += std::abs(moved[i] - point[i]) / unit;
    }
    if (span > 0.0) gradients.row(i) /= span;
  }
  return gradients;
}

}  // namespace

double true_criticality(const TestProblem& truth, const Point& point) {
  const Responses responses = truth.evaluate(point).value();
  const Matrix gradients = true_gradients(truth, point, responses);
  const Index dimension = gradients.rows();

  // The residual is the projection of the descent direction on the cone of feasible directions.
  LinearRows cone{Matrix(dimension, 0), Vector(0), Vector(0)};
  const auto add = [&cone](const Vector& normal, double below, double above) {
    const double near = kActiveDistance * normal.norm();
    cone.append({normal.normalized(), Vector::Constant(1, below <= near ? 0.0 : -kInfinity),
                 Vector::Constant(1, above <= near ? 0.0 : kInfinity)});
  };
  for (Index i = 0; i < dimension; ++i) {
    const Variable& variable = truth.problem.variables[i];
    const double room = variable.is_discrete() ? 0.0 : kInfinity;
    add(std::max(1.0, std::abs(point[i])) * Vector::Unit(dimension, i),
        std::min(room, point[i] - variable.lower), std::min(room, variable.upper - point[i]));
  }
  for (Index j = 0; j + 1 < gradients.cols(); ++j) {
    const Constraint& constraint = truth.problem.constraints[j];
    const double value = responses.constraints[j];
    add(gradients.col(1 + j), value - constraint.lower, constraint.upper - value);
  }
  const double size = std::max({1.0, std::abs(responses.objective), gradients.col(0).norm()});
  return project(-gradients.col(0) / size, cone).x.norm();
}

SlopeCounts count_slopes(const TestProblem& truth, const Problem& shown, const Settings& settings,
                         History history) {
  const Insight insight = explain(shown, settings, history);
  const Point& point = history[insight.best.value()].point;
  const Responses responses = truth.evaluate(point).value();
  const Matrix gradients = true_gradients(truth, point, responses);
  const Matrix own_errors =
      (true_gradients(truth, point, responses, 2.0 * kDifferenceStep) - gradients).cwiseAbs();
  const Vector rounding = kEpsilon / kDifferenceStep * as_vector(responses).cwiseAbs();
  SlopeCounts counts;
  for (Index j = 0; j < std::ssize(insight.quantities); ++j) {
    const LocalBehaviour& stated = insight.quantities[j];
    for (Index i = 0; i < gradients.rows(); ++i) {
      const double unit = std::max(1.0, std::abs(point[i]));
      const double miss = std::abs(unit * stated.slopes[i] - gradients(i, j));
      const double error = unit * stated.slope_errors[i];
      // Slopes that are exact as far as differences can tell would only flatter the count.
      if (!(miss > 10.0 * (own_errors(i, j) + rounding[j] + 1e-9 * gradients.col(j).norm())))
        continue;
      ++counts.stated;
      if (miss <= 2.0 * error) ++counts.within_two_errors;
    }
  }
  return counts;
}

}  // namespace sextant::bench
