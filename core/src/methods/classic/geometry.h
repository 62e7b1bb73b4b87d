// Keeps the interpolation set poised: Scheinberg and Toint's self-correcting rules, and new sets.
#pragma once

#include "core/src/methods/classic/interpolation.h"

namespace sextant::classic {

/// Makes the point of a successful step the centre, by adding it or in place of another.
void make_centre(const Oracle& oracle, const Interpolation& system, Index index,
                 InterpolationSet& set);

/// Adds a design that is not to be the centre: as one more point, else in place of a far point,
/// else in place of a near one if that improves the poisedness. Returns false if the set is better
/// left as it is.
bool try_to_add(const Oracle& oracle, const Interpolation& system, Index index, double radius,
                InterpolationSet& set);

/// Asks for up to `count` points at a distance from x: one along each axis, then a second, then
/// between pairs of axes. The axes are taken in turn from `first_axis`.
[[nodiscard]] Indices ask_around(Oracle& oracle, const Vector& x, double distance, Index count,
                                 Index first_axis = 0);

/// The set of the centre, and of those other points that succeeded and keep it poised.
[[nodiscard]] InterpolationSet set_of(const Oracle& oracle, Index centre, const Indices& others);

/// The greatest size that a Lagrange polynomial takes near the centre: the Λ of poisedness.
struct Poisedness {
  double size = 0.0;
  /// Which point's polynomial, and where. The centre's is left out, as the centre must stay.
  Index point = 0;
  Vector offset;
};

/// Looks along the axes and each polynomial's gradient, within the radius and the limits.
[[nodiscard]] Poisedness poisedness_of(const Interpolation& system, const LinearRows& limits,
                                       double radius);

}  // namespace sextant::classic
