// A problem to first order, and the trust-region steps that SQP methods take on it.
#pragma once

#include "core/src/numerics/quadratic_program.h"

namespace sextant {

/// In offsets from a centre that lies inside the limits. Normals have lengths of about 1.
struct Linearization {
  Vector gradient;
  /// These may be violated, and may contradict each other.
  LinearRows constraints;
  /// These always hold.
  LinearRows limits;

  /// The Euclidean length of the constraints' violations after the step.
  [[nodiscard]] double violation(const Vector& step) const;
  /// How much less that is than at the centre.
  [[nodiscard]] double violation_reduction(const Vector& step) const;
  /// The constraints, each widened just enough to hold after the step, and then the limits.
  [[nodiscard]] LinearRows rows_reached_by(const Vector& step) const;
};

struct ProjectedGradient {
  /// Zero at a first-order critical point.
  Vector step;
  /// Of the constraints and then the limits: positive at a lower end, negative at an upper one.
  Vector multipliers;
};

/// The step -gradient / rate, projected so that no violation grows. The multipliers are the
/// least-squares estimates for the rows that are active after it.
[[nodiscard]] ProjectedGradient project_gradient(const Linearization& local, double rate);

/// The shortest of the steps within the radius that leave the least violation.
[[nodiscard]] Vector restoration_step(const Linearization& local, double radius);

/// The Celis-Dennis-Tapia step: it minimizes the quadratic model within the radius, at no more
/// violation than the restoration step leaves. The Hessian must be positive semidefinite.
[[nodiscard]] Vector celis_dennis_tapia_step(const Linearization& local, const Eigensystem& hessian,
                                             const Vector& restoration, double radius);

/// The Byrd-Omojokun step: it goes on from the restoration step to a local minimum of the quadratic
/// model within the radius, and lets no violation grow. The Hessian may be indefinite.
[[nodiscard]] Vector byrd_omojokun_step(const Linearization& local, const Matrix& hessian,
                                        const Vector& restoration, double radius);

}  // namespace sextant
