// The reasons for which a search ends.
#pragma once

#include "core/src/methods/sqpdfo/outlook.h"
#include "sextant/method_interface.h"

namespace sextant::sqpdfo {

struct Ending {
  Stop stop;
  /// Whether it rests on the models, which must then have been tested in all variables at once.
  bool trusts_models = false;
  /// Whether a search from another point might get further.
  bool invites_restart = false;
  /// Whether a direct search might.
  bool invites_poll = false;
};

/// The endings that need no model.
[[nodiscard]] std::optional<Ending> plain_ending(const Observations& seen, const State& state);

[[nodiscard]] std::optional<Ending> ending_of(const Outlook& outlook, const State& state);

/// What is left of an ending that rests on the models, once no probe has refuted it.
[[nodiscard]] Ending after_probes(Ending ending, const Outlook& outlook, State& state);

/// The ending of a search that cannot go on, for the cause given.
[[nodiscard]] Ending stalled(const std::string& cause);

}  // namespace sextant::sqpdfo
