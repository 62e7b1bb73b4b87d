// Corrects each variable's guessed unit by the steps of the initial stencil, which move one
// variable each.
#pragma once

#include "core/src/problem/observations.h"

namespace sextant {

struct UnitEstimate {
  /// In search coordinates, where the first guess is 1.
  Vector units;
  /// The coordinates of the points that are still needed. If there are none, the units are final.
  std::vector<Vector> wanted;
  /// Evaluations that moved a variable far too little or too much to serve a model, in order.
  Indices outliers;
};

/// A step is too short if the outputs hardly change, and too long if one changes by more than its
/// size or the simulation fails on both sides. Successful steps are judged only once the stencil
/// `is_complete`, since each is compared with the others.
[[nodiscard]] UnitEstimate estimate_units(const Observations& observations, double stencil_length,
                                          bool is_complete);

/// Units for a model around an evaluation, from the history of any method. They are 1 unless the
/// first steps, or the way to that evaluation, have shown the guess to be far off.
[[nodiscard]] Vector units_from_history(const Observations& observations, Index best);

}  // namespace sextant
