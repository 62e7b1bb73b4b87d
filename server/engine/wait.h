// Why none of a running campaign's simulations runs.
#pragma once

#include <optional>

#include "server/pool/pool.h"

namespace sextant {

struct Standstill {
  const Campaign& campaign;
  const WorkerRegistry& registry;
  const Pool& pool;
  bool cannot_store = false;
  /// When its last simulation ran, or it began to run, in unix_time().
  double since = 0.0;
};

/// Whether a simulation of the campaign runs, and is not suspended.
[[nodiscard]] bool is_simulating(const Campaign& campaign, const WorkerRegistry& registry);

[[nodiscard]] v1::Wait explain(const Standstill& standstill);

}  // namespace sextant
