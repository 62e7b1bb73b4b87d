// The two solvers that minimize a piecewise quadratic function.
#include <algorithm>
#include <cmath>

#include "core/src/methods/mads/box_program.h"
#include "core/src/methods/mads/outer_schedule.h"
#include "core/src/numerics/quadratic_program.h"
#include "sextant/infinity.h"

namespace sextant::mads {
namespace {

/// objective + shifts' constraints + penalty * the sum of the violations. The shifts are the
/// paper's multipliers with the other sign, so none is negative.
struct L1Function {
  const BoxProgram& program;
  Vector shifts;
  double penalty = 1.0;

  [[nodiscard]] double of(const Vector& values) const {
    const auto constraints = values.tail(shifts.size());
    return values[0] + shifts.dot(constraints) + penalty * constraints.cwiseMax(0.0).sum();
  }
  [[nodiscard]] double at(const Vector& x) const { return of(program.functions.values(x)); }
};

struct L1Iterate {
  Vector x;
  /// The subgradient of the penalty term by each constraint: 0 if the constraint holds with room,
  /// the penalty if it is violated, and in between if it is active.
  Vector subgradients;
};

/// Any J with J J' = inverse(H), once H's eigenvalues are made positive.
Matrix convex_inverse_root(const Matrix& hessian) {
  // With less curvature than this, a step reaches the box all the same.
  constexpr double kLeastCurvature = 1e-5;
  const Eigensystem system = symmetric_eigensystem(hessian);
  return system.vectors *
         system.values.cwiseMax(kLeastCurvature).cwiseSqrt().cwiseInverse().asDiagonal();
}

/// Problems (6) and (18), with the choice of the active constraints left to the quadratic program.
QuadraticProgram horizontal_program(const L1Function& function, const L1Iterate& here) {
  const BoxProgram& box = function.program;
  const Index size = here.x.size();
  const Index count = box.constraint_count();
  const Matrix gradients = box.functions.gradients(here.x);
  Vector weights(1 + count);
  weights << 1.0, function.shifts;
  QuadraticProgram program{.gradient = product(gradients, weights),
                           .rows = {gradients.rightCols(count), Vector::Constant(count, -kInfinity),
                                    -box.functions.values(here.x).tail(count)}};
  weights.tail(count) += here.subgradients;
  program.inverse_root = convex_inverse_root(box.functions.hessian(here.x, weights));
  program.rows.append({Matrix::Identity(size, size), box.lowest - here.x, box.highest - here.x});
  program.penalties = Vector::Constant(count + size, kInfinity);
  program.penalties.head(count).setConstant(function.penalty);
  return program;
}

/// Equation (9): the shortest step that brings the active constraints back to 0, inside the box.
Vector vertical_step(const L1Function& function, const L1Iterate& here, LinearRows rows,
                     const Vector& horizontal) {
  const Index count = here.subgradients.size();
  const Vector values = function.program.functions.values(here.x + horizontal).tail(count);
  rows = rows.around(horizontal);
  for (Index j = 0; j < count; ++j) {
    const bool is_active = here.subgradients[j] > 0.0 && here.subgradients[j] < function.penalty;
    rows.lower[j] = is_active ? -values[j] : -kInfinity;
    rows.upper[j] = is_active ? -values[j] : kInfinity;
  }
  const QuadraticSolution nearest = project(Vector::Zero(horizontal.size()), rows);
  return nearest.solved ? nearest.x : Vector::Zero(horizontal.size());
}

/// Algorithm 1.
L1Iterate minimize_l1(const L1Function& function, L1Iterate here, double tolerance) {
  // Newton's method needs about five; more are for curved valleys, where any gain is good.
  constexpr int kMostSteps = 15;
  constexpr int kMostHalvings = 20;
  for (int iteration = 0; iteration < kMostSteps; ++iteration) {
    const QuadraticProgram program = horizontal_program(function, here);
    const QuadraticSolution horizontal = solve(program);
    if (!horizontal.solved) break;
    here.subgradients = -horizontal.multipliers.head(here.subgradients.size());
    const Vector vertical = vertical_step(function, here, program.rows, horizontal.x);

    const double before = function.at(here.x);
    double share = 1.0;
    const auto end = [&] {
      return Vector(here.x + share * horizontal.x + square(share) * vertical);
    };
    int halvings = 0;
    for (; halvings < kMostHalvings && !(function.at(end()) < before); ++halvings) share /= 2.0;
    if (halvings == kMostHalvings) break;
    here.x = end();
    if (horizontal.x.norm() <= tolerance) break;
  }
  return here;
}

L1Iterate at_origin(const BoxProgram& program) {
  return {Vector::Zero(program.lowest.size()), Vector::Zero(program.constraint_count())};
}

Vector constraints_at(const BoxProgram& program, const Vector& x) {
  return program.functions.values(x).tail(program.constraint_count());
}

}  // namespace

/// Algorithm 2.
Vector solve_by_l1_penalty(const BoxProgram& program) {
  L1Iterate here = at_origin(program);
  for (OuterSchedule schedule; !schedule.is_exhausted(); schedule.raise_penalty()) {
    const L1Function function{program, Vector::Zero(here.subgradients.size()), 1.0 / schedule.mu};
    here = minimize_l1(function, here, kSubproblemTolerance);
    if ((constraints_at(program, here.x).array() <= kSubproblemTolerance).all()) break;
  }
  return here.x;
}

/// Algorithm 6.
Vector solve_by_l1_augmented_lagrangian(const BoxProgram& program) {
  L1Iterate here = at_origin(program);
  Vector shifts = Vector::Zero(here.subgradients.size());
  OuterSchedule schedule;
  for (int outer = 0; outer < OuterSchedule::kMostIterations && !schedule.is_exhausted(); ++outer) {
    // The inner method converges fast, and a loose solve would misjudge what is active.
    const double tolerance = std::min(schedule.optimality, 1e-4);
    here = minimize_l1({program, shifts, 1.0 / schedule.mu}, here, tolerance);
    const Vector values = constraints_at(program, here.x);
    const auto is_slack = (values.array() < -100.0 * kSubproblemTolerance).eval();
    const bool is_complementary = !(is_slack && shifts.array() > 0.0).any();
    if (is_complementary && (values.array() <= kSubproblemTolerance).all()) break;
    if (!(values.array() <= schedule.feasibility).all()) {
      schedule.raise_penalty();
      continue;
    }
    // Equation (21), except that a constraint which its shift has pushed off its limit loses it.
    shifts = is_slack.select(0.0, shifts + here.subgradients);
    here.subgradients.setZero();
    schedule.tighten();
    if (!is_complementary) schedule.raise_penalty();
  }
  return here.x;
}

}  // namespace sextant::mads
