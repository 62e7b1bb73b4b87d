// Keeps the interpolation set poised: Scheinberg and Toint's self-correcting rules, and new sets.
#pragma once

#include "core/src/methods/classic/interpolation.h"

namespace sextant::classic {

/// Makes the point of a successful step the centre, by adding it or in place of another.
void take_as_centre(const Oracle& oracle, const Interpolation& system, Index place,
                    InterpolationSet& set);

/// Takes in a point that is not to be the centre: as one more, else for a far point, else for a
/// near one whose leaving improves the poisedness. False if it is of no use: the set is good as it
/// is.
bool take_in(const Oracle& oracle, const Interpolation& system, Index place, double radius,
             InterpolationSet& set);

/// Asks for up to `count` points at a distance from x: one along each axis, then a second, then
/// between pairs of axes. The axes are taken in turn from `first_axis`.
[[nodiscard]] Indices ask_around(Oracle& oracle, const Vector& x, double distance, Index count,
                                 Index first_axis = 0);

/// The set of the centre, and of those other points that succeeded and keep it poised.
[[nodiscard]] InterpolationSet set_of(const Oracle& oracle, Index centre, const Indices& others);

/// The greatest size that a Lagrange polynomial takes near the centre: the Λ of poisedness.
struct Weakness {
  double size = 0.0;
  /// Which point's polynomial, and where. The centre's is left out, as the centre must stay.
  Index point = 0;
  Vector offset;
};

/// Looks along the axes and each polynomial's gradient, within the radius and the limits.
[[nodiscard]] Weakness greatest_weakness(const Interpolation& system, const LinearRows& limits,
                                         double radius);

}  // namespace sextant::classic
