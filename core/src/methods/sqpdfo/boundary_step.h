// Steps that respect the hidden constraints of failures and flags.
#pragma once

#include "core/src/model/hidden_constraints.h"
#include "core/src/subproblem/composite_step.h"

namespace sextant::sqpdfo {

/// These two give a boundary for each hidden constraint: its posterior mean, or a random sample
/// from its posterior. It is scaled to be negative at the centre and to have a slope of 1 there.
[[nodiscard]] std::vector<Quadratic> mean_boundaries(
    const std::vector<HiddenConstraint>& hidden_constraints);
[[nodiscard]] std::vector<Quadratic> sampled_boundaries(
    const std::vector<HiddenConstraint>& hidden_constraints, Random& random);

/// A row for each boundary, which says that its linearization at the offset is not positive.
[[nodiscard]] LinearRows tangents(const std::vector<Quadratic>& boundaries, const Vector& offset);

/// The problem's last rows are the linearizations of the hidden
/// constraints, and the quadratic boundaries replace them. A step may be given several sets of
/// `hidden_count` boundaries, one set after the other.
[[nodiscard]] Step step_inside(const LocalProblem& problem, Index hidden_count,
                               const std::vector<Quadratic>& boundaries, double radius);

}  // namespace sextant::sqpdfo
