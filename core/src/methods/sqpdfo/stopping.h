// The stopping tests.
#pragma once

#include "core/src/methods/sqpdfo/trial_step.h"
#include "sextant/method_interface.h"

namespace sextant::sqpdfo {

/// A stopping test that has been met, and what is still to be tried before the method stops for it.
struct Termination {
  Stop stop;
  /// Whether it rests on the models, so that simulations must first fail to refute it.
  bool needs_verification = false;
  /// Whether a search from another point might get further.
  bool allows_restart = false;
  /// Whether a direct search might.
  bool allows_poll = false;
};

/// The stopping tests that need no model.
[[nodiscard]] std::optional<Termination> termination_without_model(const Observations& observations,
                                                                   const State& state);

[[nodiscard]] std::optional<Termination> termination_of(const TrialStep& trial, const State& state);

/// A termination that no probe has refuted. It becomes `stalled` if the outputs have shown steps,
/// jumps or kinks.
[[nodiscard]] Termination after_probes(Termination termination, const TrialStep& trial,
                                       State& state);

/// The termination of a search that cannot go on, for the cause given.
[[nodiscard]] Termination stalled(const std::string& cause);

}  // namespace sextant::sqpdfo
