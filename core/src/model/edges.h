// Learns the edges of the regions in which the simulation fails or a flag is violated.
#pragma once

#include <vector>

#include "core/src/model/frame.h"
#include "core/src/model/latent_quadratic.h"
#include "core/src/problem/output_kinds.h"

namespace sextant {

/// One face of such a region: a function that is negative at the centre, and positive beyond.
struct Edge {
  /// The flag's place among the outputs; 0 for failures.
  Index output = 0;
  /// False for failures that may be chance.
  bool is_sure = true;
  LatentQuadratic function;
};

/// The edges around the frame's centre. A point on the mean of one halves what is unknown of it.
/// Failures have none while they are few and scattered enough to be chance.
[[nodiscard]] std::vector<Edge> find_edges(const Observations& seen, const Frame& frame,
                                           Index centre);

}  // namespace sextant
