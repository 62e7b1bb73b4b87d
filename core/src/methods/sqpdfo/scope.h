// What a run of sqpdfo may do when it is one of several on a history, and when it may pause.
#pragma once

#include "core/src/methods/sqpdfo/discrete_steps.h"

namespace sextant::sqpdfo {

/// The defaults are those of a run that is alone.
struct Scope {
  /// The evaluations that may become its centre, sorted. Without a list, all may, and the run may
  /// also restart elsewhere.
  const Indices* own = nullptr;
  /// If this is set, the run pauses once its models promise less, and verifies no termination.
  std::optional<double> negligible_reduction;
  /// It then also pauses once they say that it will find no feasible design below this objective.
  double objective_to_beat = kInfinity;
  /// If this is set, steps may move discrete variables to values that it does not exclude.
  Exclusion is_excluded;
};

[[nodiscard]] bool is_pause_due(const TrialStep& trial, const State& state, const Scope& scope);

}  // namespace sextant::sqpdfo
