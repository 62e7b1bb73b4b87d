// What sqpdfo remembers of its checks for noise.
#pragma once

#include "core/src/numerics/linalg.h"
#include "sextant/infinity.h"

namespace sextant::sqpdfo {

/// A model that misfits looks noisy too. So noise counts only once a point very near the centre
/// has shown it, where a smooth function would hardly have changed.
struct NoiseCheck {
  /// The largest noise of each output that a check has borne out; else 0.
  Vector confirmed;
  /// The spread of the model's points when a check last found no noise.
  double refuted_at = kInfinity;
  /// Checks that found no noise although the points were close together.
  int refutations = 0;

  /// The check that is under way, if `index` is not -1, and what the model said of each output.
  Index index = -1;
  Index origin = -1;
  Vector predicted_changes;
  Vector claimed_noise;
  Vector known_errors;

  /// Estimates scatter, and noise varies from place to place, so some more is believed.
  [[nodiscard]] Vector most_believed() const { return 5.0 * confirmed; }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(confirmed, refuted_at, refutations, index, origin, predicted_changes, claimed_noise,
            known_errors);
  }
};

}  // namespace sextant::sqpdfo
