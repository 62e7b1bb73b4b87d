// Local coordinates: offsets from a centre, each variable in a unit of its own.
#pragma once

#include "core/src/problem/observations.h"

namespace sextant {

struct Frame {
  Vector centre;
  Vector units;

  [[nodiscard]] Vector coordinates(const Vector& offset) const {
    return centre + units.cwiseProduct(offset);
  }

  [[nodiscard]] Matrix offsets(const Observations& seen, const Indices& which) const {
    return seen.offsets(which, centre, units);
  }

  /// The polytope around the centre, which rounding must not leave outside. Normals have length 1.
  [[nodiscard]] LinearRows rows(const LinearRows& polytope) const {
    LinearRows rows = polytope.around(centre);
    rows.normals = units.asDiagonal() * rows.normals;
    const Vector lengths = rows.normals.colwise().norm().transpose();
    return {rows.normals * lengths.cwiseInverse().asDiagonal(),
            rows.lower.cwiseQuotient(lengths).cwiseMin(0.0),
            rows.upper.cwiseQuotient(lengths).cwiseMax(0.0)};
  }
};

}  // namespace sextant
