// The stops that all stepwise methods have in common.
#pragma once

#include "core/src/stepwise/oracle.h"
#include "sextant/method_interface.h"

namespace sextant {

/// In a problem without an objective, if an evaluation from `first` on is feasible.
[[nodiscard]] std::optional<Stop> stop_if_any_design_will_do(const Oracle& oracle, Index first);

/// Where bounds and linear constraints leave no freedom.
[[nodiscard]] Stop stop_at_only_design(const Oracle& oracle, Index design);

/// These methods keep their first guess at each variable's unit, and test for an end in that unit.
/// Turns a verdict into `stalled` if a simulation beside the origin shows a unit to be far too
/// small.
[[nodiscard]] Stop with_units_tested(Oracle& oracle, Index origin, Stop stop);

/// A method judges its own iterate. This squares its verdict with the best stored design, and names
/// the constraints which that one violates.
[[nodiscard]] Stop completed(const Oracle& oracle, Stop stop);

}  // namespace sextant
