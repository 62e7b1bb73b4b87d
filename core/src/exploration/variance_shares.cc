#include "core/src/exploration/variance_shares.h"

#include <cmath>

#include "core/src/numerics/sobol_sequence.h"

namespace sextant {
namespace {

/// The midpoints of so many intervals give the variance along a line to about a thousandth.
constexpr Index kLevels = 32;

double variance_of(const Vector& values) {
  return (values.array() - values.mean()).square().mean();
}

/// The model's means: a row for each level of the input, and a column for each base.
Matrix lines_along(Index input, const Kriging& model, const Quadrature& quadrature,
                   const std::vector<Matrix>& along_axes) {
  const Matrix& own = quadrature.coordinates[input];
  if (own.rows() == 1 && own.cols() <= kLevels)
    return along_axes[quadrature.firsts[input]].topRows(own.cols());
  Matrix lines(own.cols(), quadrature.bases.cols());
  for (int level = 0; level < lines.rows(); ++level) {
    lines.row(level) = model.means(
        quadrature.moved(quadrature.bases, input, Eigen::VectorXi::Constant(lines.cols(), level)));
  }
  return lines;
}

}  // namespace

Quadrature::Quadrature(const InputBox& box, Index base_count)
    : levels(box.dimension(), kLevels),
      base_levels(box.input_count(), base_count),
      bases(box.dimension(), base_count) {
  const Matrix shares = SobolSequence(box.input_count(), /*seed=*/~0ULL).next(base_count);
  for (Index i = 0; i < box.input_count(); ++i) {
    const std::vector<double>& own = values.emplace_back(box.levels(i, kLevels));
    firsts.push_back(box.first_coordinate(i));
    Matrix& at = coordinates.emplace_back(box.coordinates(i, own[0]).size(), std::ssize(own));
    for (Index k = 0; k < at.cols(); ++k) at.col(k) = box.coordinates(i, own[k]);
    for (Index k = 0; k < kLevels; ++k)
      levels.col(k).segment(firsts[i], at.rows()) = at.col(k % at.cols());
    base_levels.row(i) = (shares.row(i) * static_cast<double>(own.size())).cast<int>();
    bases = moved(std::move(bases), i, base_levels.row(i));
  }
}

Matrix Quadrature::moved(Matrix points, Index input, const Eigen::VectorXi& own_levels) const {
  points.middleRows(firsts[input], coordinates[input].rows()) =
      coordinates[input](kAll, own_levels);
  return points;
}

VarianceParts::VarianceParts(const Kriging& model, const Quadrature& quadrature)
    : first(std::ssize(quadrature.values)), total(first.size()), total_error(first.size()) {
  const std::vector<Matrix> all_lines = model.means_along_axes(quadrature.bases, quadrature.levels);
  // The main effects are known far better than the bases could show them. So these are used only
  // for the variance of the rest.
  Vector rest = model.means(quadrature.bases);
  for (Index i = 0; i < first.size(); ++i) {
    const Matrix lines = lines_along(i, model, quadrature, all_lines);
    const Vector& main = main_effects.emplace_back(lines.rowwise().mean());
    const Vector variances =
        (lines.rowwise() - lines.colwise().mean()).cwiseAbs2().colwise().mean();
    first[i] = variance_of(main);
    total[i] = variances.mean();
    // Each quarter of the sequence is even in itself, and so gives an estimate of its own.
    total_error[i] =
        std::sqrt(variance_of(variances.reshaped(variances.size() / 4, 4).colwise().mean()) / 3.0);
    rest -= main(quadrature.base_levels.row(i).transpose());
  }
  whole = first.sum() + variance_of(rest);
}

double joint_variance(const Kriging& model, const Quadrature& quadrature, Index first,
                      Index second) {
  const Matrix& bases = quadrature.bases;
  const Matrix shares = SobolSequence(std::ssize(quadrature.values) + 2, /*seed=*/~0ULL)
                            .next(bases.cols())
                            .bottomRows(2);
  const auto moved = [&](Matrix points, Index input, Index row) {
    const auto count = static_cast<double>(quadrature.values[input].size());
    return quadrature.moved(std::move(points), input, (shares.row(row) * count).cast<int>());
  };
  const Vector mixed = model.means(bases) - model.means(moved(bases, first, 0)) -
                       model.means(moved(bases, second, 1)) +
                       model.means(moved(moved(bases, first, 0), second, 1));
  return 0.25 * mixed.cwiseAbs2().mean();
}

}  // namespace sextant
