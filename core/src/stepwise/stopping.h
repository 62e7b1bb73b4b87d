// The stops that all stepwise methods have in common.
#pragma once

#include "core/src/stepwise/oracle.h"
#include "sextant/method_interface.h"

namespace sextant {

/// Stops as `converged` if the problem has no objective and an evaluation from `first` on is
/// feasible.
[[nodiscard]] std::optional<Stop> stop_at_first_feasible(const Oracle& oracle, Index first);

/// The stop for a problem whose bounds and linear constraints leave only one design.
[[nodiscard]] Stop stop_at_only_design(const Oracle& oracle, Index design);

/// Stepwise methods keep the first guess at each variable's unit, and their stopping tests measure
/// in that unit. This turns `converged` or `infeasible` into `stalled` if a simulation beside the
/// origin shows a unit to be far too small.
[[nodiscard]] Stop after_testing_units(Oracle& oracle, Index origin, Stop stop);

/// A method's stopping test looks at its own iterate, but the user sees the best stored design.
/// This makes the reason true of that design, and names the constraints that it violates.
[[nodiscard]] Stop reconciled_with_best(const Oracle& oracle, Stop stop);

}  // namespace sextant
