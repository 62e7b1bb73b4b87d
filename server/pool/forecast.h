// How many more rounds and designs fit within a pool's deadline and its max_node_hours.
#pragma once

#include <cstdint>
#include <span>

#include "common/spec/definition.h"
#include "sextant/method.h"

namespace sextant {

struct Allowance {
  double seconds = kInfinity;
  double node_seconds = kInfinity;
};

struct RoundPlan {
  std::int64_t batch = 1;
  /// The time to allow for a simulation of each case, and for a design whose tasks need not wait.
  std::span<const double> case_seconds;
  double design_seconds = 0.0;
  /// All slots at hand, as a multiple of those of the full pool. It is at least 1.
  double speedup = 1.0;
};

/// It takes the pool to get all its jobs, and to get them without waiting.
[[nodiscard]] Remaining what_fits(const Definition& definition, const RoundPlan& plan,
                                  Allowance allowance);

}  // namespace sextant
