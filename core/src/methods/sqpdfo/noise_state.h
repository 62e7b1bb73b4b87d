// What sqpdfo remembers of its checks for noise.
#pragma once

#include "core/src/numerics/linalg.h"
#include "sextant/infinity.h"

namespace sextant::sqpdfo {

/// A model that fits badly looks noisy too. So estimated noise counts only once a design very near
/// the centre has confirmed it. A smooth function would hardly change over that distance.
struct NoiseCheck {
  /// For each output, the largest noise that a check has confirmed; else 0.
  Vector confirmed;
  /// The spread of the model's points when a check last found no noise.
  double refuted_at = kInfinity;
  /// Checks that found no noise although the points were close together.
  int refutations = 0;

  /// The check that is under way, if `index` is not -1, and what the model said of each output.
  Index index = -1;
  Index origin = -1;
  Vector predicted_changes;
  Vector estimated_noise;
  Vector known_errors;

  /// The largest estimate that is accepted without a new check. Estimates scatter, and noise varies
  /// from one design to another.
  [[nodiscard]] Vector most_accepted() const { return 5.0 * confirmed; }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(confirmed, refuted_at, refutations, index, origin, predicted_changes, estimated_noise,
            known_errors);
  }
};

}  // namespace sextant::sqpdfo
