// Local coordinates: offsets from a centre, each variable in a unit of its own.
#pragma once

#include "core/src/problem/observations.h"

namespace sextant {

struct LocalFrame {
  Vector centre;
  Vector units;

  [[nodiscard]] Vector coordinates(const Vector& offset) const {
    return centre + units.cwiseProduct(offset);
  }

  [[nodiscard]] Matrix offsets(const Observations& observations, const Indices& which) const {
    return observations.offsets(which, centre, units);
  }

  /// The bounds and linear inequalities in this frame, with normals of length 1. They are widened
  /// to hold the centre, which rounding may have left just outside.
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
