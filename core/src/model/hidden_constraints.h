// Learns *hidden constraints*: the boundaries of regions in which the simulation fails or a flag is
// violated. All that is known of one is the side on which each design fell, so this is
// classification.
#pragma once

#include <vector>

#include "core/src/model/latent_quadratic.h"
#include "core/src/model/local_frame.h"
#include "core/src/problem/output_kinds.h"

namespace sextant {

/// One smooth piece of such a boundary: a function that is negative at the centre, and positive on
/// the bad side.
struct HiddenConstraint {
  /// The output that is the flag; 0 for failures.
  Index output = 0;
  /// False if the failures might as well be random.
  bool is_significant = true;
  LatentQuadratic function;
};

/// The hidden constraints around the frame's centre. Failures give none as long as they are few and
/// scattered enough to be random.
[[nodiscard]] std::vector<HiddenConstraint> find_hidden_constraints(
    const Observations& observations, const LocalFrame& frame, Index centre);

}  // namespace sextant
