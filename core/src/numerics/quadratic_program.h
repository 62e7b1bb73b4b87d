// Strictly convex quadratic programs with linear constraints, which are called rows. A row is
// either hard, or elastic: it may then be violated, at an l1 penalty.
#pragma once

#include "core/src/numerics/linalg.h"

namespace sextant {

/// lower <= normals' x <= upper, one column of `normals` for each row. Limits may be infinite.
struct LinearRows {
  Matrix normals;
  Vector lower;
  Vector upper;

  [[nodiscard]] Index size() const { return lower.size(); }
  /// How far each row is from holding at x.
  [[nodiscard]] Vector violations(const Vector& x) const;
  /// The same rows, for the offset from `origin`.
  [[nodiscard]] LinearRows around(const Vector& origin) const;
  [[nodiscard]] LinearRows subset(const Indices& rows) const;
  void append(const LinearRows& more);
};

/// How far each value lies outside its limits.
[[nodiscard]] Vector violations(const Vector& values, const Vector& lower, const Vector& upper);

/// Minimize gradient' x + x' H x / 2 + sum of penalties[i] * (the violation of row i).
struct QuadraticProgram {
  /// Any J with J J' = inverse(H).
  Matrix inverse_root;
  Vector gradient;
  LinearRows rows;
  /// Infinite for a row that must hold.
  Vector penalties;
};

struct QuadraticSolution {
  Vector x;
  /// H x + gradient = normals * multipliers: positive at a lower limit, negative at an upper one.
  Vector multipliers;
  /// False if hard rows contradict each other. Exactly those rows then have nonzero multipliers.
  bool solved = false;
};

/// Goldfarb and Idnani's dual active-set method, with multipliers capped at their rows' penalties.
/// It needs no feasible start, and copes with rows that repeat or depend on each other.
[[nodiscard]] QuadraticSolution solve(const QuadraticProgram& program);

/// The nearest point at which all rows hold.
[[nodiscard]] QuadraticSolution project(const Vector& x, const LinearRows& rows);

}  // namespace sextant
