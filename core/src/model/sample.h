// The points on which models are built, as offsets from a centre.
#pragma once

#include <optional>

#include "core/src/model/powers.h"

namespace sextant {

/// The centre comes first. It is followed by n points that determine a linear function together
/// with it; these n + 1 are the *basis*. Each further point gives a *contrast*: its value less that
/// linear function's. Contrasts do not depend on an output's linear part, so they show only its
/// curvature and noise.
class Sample {
 public:
  /// Takes about `size` of the offsets, the nearest where it can. None unless they span the space.
  [[nodiscard]] static std::optional<Sample> choose(const Matrix& offsets, Index size);

  /// The basis and the nearest others, no more than `count` in all.
  [[nodiscard]] Sample nearest(Index count) const;

  /// The same points, in these powers.
  [[nodiscard]] Sample in(const Powers& powers) const;

  [[nodiscard]] Index dimension() const { return points_.rows(); }
  [[nodiscard]] Index size() const { return points_.cols(); }
  [[nodiscard]] Index basis_size() const { return dimension() + 1; }
  [[nodiscard]] Index contrast_count() const { return size() - basis_size(); }
  [[nodiscard]] const Matrix& points() const { return points_; }
  /// Which of the given offsets each point after the centre is.
  [[nodiscard]] const Indices& chosen() const { return chosen_; }
  /// The median distance from the centre.
  [[nodiscard]] double spread() const { return spread_; }

  /// The matrix that maps values at the basis to the gradient of the linear function through them.
  [[nodiscard]] const Matrix& slope_map() const { return slope_map_; }
  /// For each column of `points`, the weights of the basis in linear interpolation.
  [[nodiscard]] Matrix basis_weights(const Matrix& points) const;
  /// The same for the sample's other points.
  [[nodiscard]] const Matrix& basis_weights() const { return basis_weights_; }
  /// Takes a row for each point, and gives a row for each contrast.
  [[nodiscard]] Matrix contrasts(const Matrix& values) const;
  /// The variances of the contrasts of independent errors.
  [[nodiscard]] Vector contrast_variances(const Vector& variances) const;

 private:
  Sample(const Matrix& offsets, Indices chosen);

  void measure_basis();
  void measure_spread();

  Indices chosen_;
  Matrix points_;
  Matrix slope_map_;
  Matrix basis_weights_;
  double spread_ = 0.0;
};

/// An offset adds a direction if at least this share of it is outside the span of the others.
/// Below that, rounding errors would be magnified into slopes.
inline constexpr double kLeastNewDirection = 1e-5;

/// How many points a model usually rests on.
[[nodiscard]] Index sample_size(Index dimension);

/// Whether the nearest of these offsets span the space. It is cheaper than Sample::choose(), and
/// may differ from it where they only just do, since it weighs all of them alike.
[[nodiscard]] bool spans_space(const Matrix& offsets);

/// The columns that lie within `spacing` of the centre or of a shorter column that does not, in
/// order. Only the columns that a sample could reach are examined.
[[nodiscard]] Indices crowded_columns(const Matrix& offsets, double spacing);

/// The `count` shortest columns, shortest first, without repeats and those of length 0.
[[nodiscard]] Indices shortest_columns(const Matrix& offsets, Index count);

}  // namespace sextant
