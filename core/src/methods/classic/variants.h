// What differs between sqpdfo-classic and ecdfo, and the names of the options that both have.
#pragma once

#include <numbers>

namespace sextant::classic {

inline constexpr const char* kResample = "resample";
inline constexpr const char* kMultipliers = "multipliers";

/// What the two papers do differently.
struct Variant {
  /// The part of the radius that the restoration step may take.
  double restoration_share;
  /// The radius of the whole step, in radii.
  double step_share;
  /// If false, a failed step keeps the radius as long as it improves the geometry.
  bool halves_after_every_failure;
  /// If false, an ill-conditioned set is sampled anew instead.
  bool raises_singular_values;
};

inline constexpr Variant kSqpdfo{.restoration_share = 0.8,
                                 .step_share = 1.0,
                                 .halves_after_every_failure = false,
                                 .raises_singular_values = false};
/// Sections 4.1, 4.3 and 4.4. Both parts of the step may fill the radius, at a right angle.
inline constexpr Variant kEcdfo{.restoration_share = 1.0,
                                .step_share = std::numbers::sqrt2,
                                .halves_after_every_failure = true,
                                .raises_singular_values = true};

}  // namespace sextant::classic
