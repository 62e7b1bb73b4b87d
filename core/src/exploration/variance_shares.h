// Sobol's decomposition of the variance of one model over the box.
#pragma once

#include "core/src/exploration/input_box.h"
#include "core/src/model/kriging.h"

namespace sextant {

/// The points at which models are integrated. Each input takes a few *levels*. Through each of many
/// *bases*, which fill the grid of those, a line runs along each input.
struct Quadrature {
  Quadrature(const InputBox& box, Index base_count);

  /// The points, each with the input at the level that is given for it.
  [[nodiscard]] Matrix moved(Matrix points, Index input, const Eigen::VectorXi& own_levels) const;

  /// For each input, its values at its levels.
  std::vector<std::vector<double>> values;
  /// For each input, the first of its coordinates, and a column with all of them at each level.
  Indices firsts;
  std::vector<Matrix> coordinates;
  /// A row for each coordinate: its values at the levels, which repeat to fill the row.
  Matrix levels;
  /// A column for each base: the level of each input, and the position.
  Eigen::MatrixXi base_levels;
  Matrix bases;
};

/// All are variances, and not yet shares.
struct VarianceParts {
  VarianceParts(const Kriging& model, const Quadrature& quadrature);

  double whole = 0.0;
  /// For each input: of its main effect, of all that it takes part in, and the standard error of
  /// the latter that is due to the quadrature.
  Vector first;
  Vector total;
  Vector total_error;
  /// For each input, the model's mean at each of its levels.
  std::vector<Vector> main_effects;
};

/// The variance of all that two inputs take part in together, by Liu and Owen's formula.
[[nodiscard]] double joint_variance(const Kriging& model, const Quadrature& quadrature, Index first,
                                    Index second);

}  // namespace sextant
