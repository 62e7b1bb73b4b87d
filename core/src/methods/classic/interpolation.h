// Interpolation on a sub-basis: as many monomials as there are points.
#pragma once

#include "core/src/methods/classic/sub_basis.h"
#include "core/src/stepwise/oracle.h"

namespace sextant::classic {

struct InterpolationSet {
  [[nodiscard]] Index count() const { return std::ssize(points); }
  [[nodiscard]] Index centre() const { return points.front(); }
  [[nodiscard]] bool fits(Index dimension) const;

  /// Indices in the history. The first is the centre.
  Indices points;
  Indices sub_basis;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(points, sub_basis);
  }
};

/// The factored system of a set, shifted to its centre and scaled to the unit ball.
/// Arguments and results are in offsets from the centre.
class Interpolation {
 public:
  Interpolation(const Oracle& oracle, const InterpolationSet& set);

  [[nodiscard]] const Vector& centre() const { return centre_; }
  /// A column for each point.
  [[nodiscard]] const Matrix& offsets() const { return offsets_; }
  /// The distance of the farthest point.
  [[nodiscard]] double spread() const { return spread_; }
  /// Whether the system is too near to a singular one to be solved as it is.
  [[nodiscard]] bool is_ill_conditioned() const;
  /// ECDFO's safeguard: raises the smallest singular values to a threshold.
  void raise_small_singular_values();

  /// The functions that take a column of values each at the points.
  [[nodiscard]] Quadratics interpolate(const Matrix& values) const;
  /// A row for each point's Lagrange polynomial, and a column for each offset.
  [[nodiscard]] Matrix lagrange_values(const MatrixView& offsets) const;
  /// The residual of each monomial's interpolant at the offset. The set can add that point together
  /// with any monomial whose residual is not small.
  [[nodiscard]] Vector monomial_residuals(const Vector& offset) const;

 private:
  Indices sub_basis_;
  Vector centre_;
  Matrix offsets_;
  double spread_;
  /// A row for each of all monomials, and a column for each point.
  Matrix monomials_;
  /// The inverse of the square matrix that the sub-basis's rows of monomials_ form.
  Matrix inverse_;
};

}  // namespace sextant::classic
