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

}  // namespace

Quadrature::Quadrature(const InputBox& box, Index base_count)
    : levels(box.dimension(), kLevels),
      base_levels(box.dimension(), base_count),
      bases(SobolSequence(box.dimension(), /*seed=*/~0ULL).next(base_count)) {
  for (Index i = 0; i < box.dimension(); ++i) {
    const std::vector<double>& own = values.emplace_back(box.levels(i, kLevels));
    for (Index k = 0; k < kLevels; ++k) levels(i, k) = box.coordinate(i, own[k % own.size()]);
    base_levels.row(i) = (bases.row(i) * static_cast<double>(own.size())).cast<int>();
    bases.row(i) = levels(i, base_levels.row(i));
  }
}

VarianceParts::VarianceParts(const Kriging& model, const Quadrature& quadrature)
    : first(quadrature.bases.rows()), total(first.size()), total_error(first.size()) {
  const std::vector<Matrix> all_lines = model.means_along_axes(quadrature.bases, quadrature.levels);
  // The main effects are known far better than the bases could show them. So these are used only
  // for the variance of the rest.
  Vector rest = model.means(quadrature.bases);
  for (Index i = 0; i < first.size(); ++i) {
    const auto lines = all_lines[i].topRows(std::ssize(quadrature.values[i]));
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
  const Matrix shares =
      SobolSequence(bases.rows() + 2, /*seed=*/~0ULL).next(bases.cols()).bottomRows(2);
  const auto moved = [&](Matrix points, Index input, Index row) {
    const auto count = static_cast<double>(quadrature.values[input].size());
    points.row(input) = quadrature.levels(input, (shares.row(row) * count).cast<int>().eval());
    return points;
  };
  const Vector mixed = model.means(bases) - model.means(moved(bases, first, 0)) -
                       model.means(moved(bases, second, 1)) +
                       model.means(moved(moved(bases, first, 0), second, 1));
  return 0.25 * mixed.cwiseAbs2().mean();
}

}  // namespace sextant
