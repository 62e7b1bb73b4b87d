#include "core/src/subproblem/linearization.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/src/subproblem/ball_program.h"
#include "core/src/subproblem/quadratics.h"
#include "sextant/infinity.h"

namespace sextant {
namespace {

/// The least multiplier, for slopes of 1 in a ball of radius 1. The dual active-set method loses
/// precision in proportion to its inverse.
constexpr double kLeastMultiplier = 1e-8;

LinearRows in_units_of(double radius, LinearRows rows) {
  rows.lower /= radius;
  rows.upper /= radius;
  return rows;
}

/// A step, and the share that it uses of what a norm constraint allows. The constraint holds if
/// that is at most 1.
struct BoundedStep {
  Vector step;
  double share = 0.0;
};

/// The step for about the least multiplier at which its share, which falls as the multiplier
/// grows, is at most 1. None if there is no such multiplier.
std::optional<Vector> search_multiplier(const std::function<BoundedStep(double)>& step_for) {
  // A radius is a rough guess, so filling this much of it is as good as all.
  constexpr double kFull = 0.97;
  BoundedStep over = step_for(kLeastMultiplier);
  if (over.share <= 1.0) return over.step;
  std::optional<BoundedStep> within;
  double low = kLeastMultiplier;
  double high = 1.0;
  double multiplier = high;
  for (int guess = 0; guess < 40 && multiplier < 1e12; ++guess) {
    BoundedStep bounded = step_for(multiplier);
    (bounded.share <= 1.0 ? high : low) = multiplier;
    (bounded.share <= 1.0 ? within.emplace() : over) = std::move(bounded);
    if (!within) {
      multiplier *= 30.0;
      continue;
    }
    if (within->share >= kFull || high < 1.001 * low) break;
    // 1 / share is nearly linear in the multiplier. Bisection in turn makes sure of progress.
    const double secant =
        (1.0 / 0.99 - 1.0 / over.share) / (1.0 / within->share - 1.0 / over.share);
    const bool takes_secant = guess % 2 == 0 && secant > 0.0 && secant < 1.0;
    multiplier = takes_secant ? low + secant * (high - low) : std::sqrt(low * high);
  }
  return within ? std::optional(within->step) : std::nullopt;
}

/// Minimizes gradient' x + x' H x / 2 + weight |violations of the soft rows|^2 / 2 in the unit ball
/// and the hard rows. Each violation is one more variable of a quadratic program.
std::optional<Vector> least_in_unit_ball(const Vector& gradient, const Eigensystem& hessian,
                                         const LinearRows& soft, double weight,
                                         const LinearRows& hard) {
  const Index size = gradient.size();
  const Index count = soft.size();
  QuadraticProgram program{Matrix::Zero(size + count, size + count), Vector::Zero(size + count),
                           soft};
  program.gradient.head(size) = gradient;
  program.inverse_root.diagonal().tail(count).setConstant(1.0 / std::sqrt(weight));
  program.rows.append(hard);
  program.rows.normals.conservativeResizeLike(Matrix::Zero(size + count, program.rows.size()));
  program.rows.normals.block(size, 0, count, count).setIdentity();
  program.penalties = Vector::Constant(program.rows.size(), kInfinity);
  return search_multiplier([&](double ball) {
    const Vector roots = (hessian.values.array() + ball).rsqrt();
    program.inverse_root.topLeftCorner(size, size) = hessian.vectors * roots.asDiagonal();
    const QuadraticSolution solution = solve(program);
    const Vector step = solution.x.head(size);
    return BoundedStep{step, solution.solved ? step.norm() : kInfinity};
  });
}

/// The size of a quadratic's change within the radius, or 0.
double change_within(double radius, const Vector& gradient, double curvature) {
  // Curvature counts for little: where it is large, it keeps the step well inside.
  return radius * gradient.norm() + 1e-3 * square(radius) * curvature;
}

}  // namespace

double Linearization::violation(const Vector& step) const {
  return constraints.violations(step).norm();
}

double Linearization::violation_reduction(const Vector& step) const {
  return violation(Vector::Zero(step.size())) - violation(step);
}

LinearRows Linearization::rows_reached_by(const Vector& step) const {
  LinearRows rows = constraints;
  rows.append(limits);
  const Vector reached = inner(rows.normals, step);
  const auto is_equality = (rows.lower.array() == rows.upper.array()).eval();
  rows.lower = is_equality.select(reached, rows.lower.cwiseMin(reached));
  rows.upper = is_equality.select(reached, rows.upper.cwiseMax(reached));
  return rows;
}

ProjectedGradient project_gradient(const Linearization& local, double rate) {
  // Constraints that nearly depend on each other would get multipliers without bound.
  constexpr double kLargestMultiplier = 1e4;
  const Index size = local.gradient.size();
  QuadraticProgram program{Matrix::Identity(size, size), local.gradient / rate,
                           local.rows_reached_by(Vector::Zero(size))};
  program.penalties = Vector::Constant(program.rows.size(), kInfinity);
  program.penalties.head(local.constraints.size())
      .setConstant(kLargestMultiplier * program.gradient.norm());
  const QuadraticSolution solution = solve(program);
  if (!solution.solved) return {-program.gradient, Vector::Zero(program.rows.size())};
  return {solution.x, rate * solution.multipliers};
}

Vector restoration_step(const Linearization& local, double radius) {
  const Index size = local.gradient.size();
  const Vector zero = Vector::Zero(size);
  const double violation = local.violation(zero);
  if (violation == 0.0) return Vector::Zero(size);
  LinearRows all = local.constraints;
  all.append(local.limits);
  const QuadraticSolution nearest = project(zero, all);
  if (nearest.solved && nearest.x.norm() <= radius) return nearest.x;

  const Eigensystem flat{zero, Matrix::Identity(size, size)};
  const std::optional<Vector> step =
      least_in_unit_ball(zero, flat, in_units_of(radius, local.constraints),
                         std::min(1.0, radius / violation), in_units_of(radius, local.limits));
  return radius * step.value_or(zero);
}

Vector celis_dennis_tapia_step(const Linearization& local, const Eigensystem& hessian,
                               const Vector& restoration, double radius) {
  const double change = change_within(radius, local.gradient, hessian.values.maxCoeff());
  if (change == 0.0) return restoration;
  const Vector gradient = local.gradient * (radius / change);
  const Eigensystem curvature{hessian.values * (square(radius) / change), hessian.vectors};

  const double left = local.violation(restoration);
  const double violation_reduction = local.violation_reduction(restoration);
  // Only in this case has the set of steps with no more violation an interior, so that the bound on
  // the violation has a multiplier.
  const bool is_radius_in_the_way = left > 1e-9 * radius && restoration.norm() > 0.5 * radius;
  std::optional<Vector> step;
  if (is_radius_in_the_way && violation_reduction > 0.0) {
    const LinearRows soft = in_units_of(radius, local.constraints);
    const LinearRows hard = in_units_of(radius, local.limits);
    step = search_multiplier([&](double weight) {
      const std::optional<Vector> each =
          least_in_unit_ball(gradient, curvature, soft, weight * radius / left, hard);
      if (!each) return BoundedStep{{}, kInfinity};
      return BoundedStep{*each,
                         std::exp((local.violation(radius * *each) - left) / violation_reduction)};
    });
  }
  if (!step) {
    step = least_in_unit_ball(gradient, curvature, {Matrix(gradient.size(), 0)}, 1.0,
                              in_units_of(radius, local.rows_reached_by(restoration)));
  }
  return step ? radius * *step : restoration;
}

Vector byrd_omojokun_step(const Linearization& local, const Matrix& hessian,
                          const Vector& restoration, double radius) {
  const double change = change_within(radius, local.gradient, hessian.norm());
  if (change == 0.0) return restoration;
  const Quadratics model(Vector::Zero(1), local.gradient * (radius / change),
                         {hessian * (square(radius) / change)});
  const BallProgram program{.functions = model,
                            .rows = in_units_of(radius, local.rows_reached_by(restoration))};
  return radius * solve(program, restoration / radius).x;
}

}  // namespace sextant
