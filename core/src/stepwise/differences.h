// Finite differences whose steps fit the noise. Their memory is linear in the dimension.
#pragma once

#include <cstdint>

#include "core/src/stepwise/oracle.h"

namespace sextant {

enum class Differences : std::uint8_t { kForward = 1, kCentral = 2 };

struct Derivatives {
  /// A column for each output.
  Matrix gradients;
  /// The objective's second derivative along each axis; zeros from forward differences.
  Vector curvatures;
  /// False if all points along some axis failed. Its slopes are then 0.
  bool is_complete = true;
};

/// Asks for all points at once. At a limit or a failure, a central difference becomes a one-sided
/// one of the same order. The noise is relative to the outputs' sizes.
[[nodiscard]] Derivatives differentiate(Oracle& oracle, Index centre, Differences kind,
                                        double noise);

/// The relative noise that the user stated for the noisiest output at this point, if any.
[[nodiscard]] std::optional<double> stated_noise(const Oracle& oracle, Index index);

/// The relative noise of the noisiest output, from seven more points on a short line, as in Moré
/// and Wild's ECnoise. An earlier estimate, or 0, tells how short the line may be.
[[nodiscard]] double measure_noise(Oracle& oracle, Index centre, double earlier);

}  // namespace sextant
