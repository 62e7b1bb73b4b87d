#include "core/src/exploration/coverage.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/src/problem/text.h"

namespace sextant {
namespace {

/// Enough levels to tell a discrete input's few values from a continuous range.
constexpr Index kManyLevels = 1000;

/// Whether nearly half of the input's range, in one piece, has no result.
bool has_gap(const InputBox& box, Index input, const Matrix& positions) {
  // Three values leave gaps of a half, and show no more than a parabola.
  constexpr double kWidestGap = 0.45;
  const auto row = positions.row(box.first_coordinate(input));
  std::vector<double> seen(row.begin(), row.end());
  std::ranges::sort(seen);
  const std::vector<double> levels = box.levels(input, kManyLevels);
  double gap = 0.0;
  auto next = seen.begin();
  for (const double level : levels) {
    const auto beyond = std::upper_bound(next, seen.end(), box.coordinates(input, level)[0]);
    gap = std::exchange(next, beyond) == beyond ? gap + 1.0 : 0.0;
    if (gap > kWidestGap * static_cast<double>(levels.size())) return true;
  }
  return false;
}

/// Two inputs of which nearly all results have one at its usual value, as after sweeps from one
/// design.
std::optional<std::pair<Index, Index>> never_varied_together(const InputBox& box,
                                                             const Matrix& positions) {
  // In a sample, a quarter of the results vary both of two yes-or-no inputs, and more of any
  // others.
  constexpr double kLeastShare = 1.0 / 12.0;
  Matrix is_unusual = Matrix::Zero(positions.cols(), box.input_count());
  for (Index i = 0; i < box.input_count(); ++i) {
    const Index end = i + 1 < box.input_count() ? box.first_coordinate(i + 1) : box.dimension();
    for (Index k = box.first_coordinate(i); k < end; ++k) {
      is_unusual.col(i) =
          ((positions.row(k).array() - quantile(positions.row(k), 0.5)).abs() > 0.05)
              .transpose()
              .select(1.0, is_unusual.col(i));
    }
  }
  const Matrix together = inner(is_unusual);
  for (Index i = 0; i < together.rows(); ++i) {
    for (Index j = i + 1; j < together.rows(); ++j) {
      // Among many pairs and few results, chance alone brings one below the share.
      const bool is_rare = together(i, j) < 0.25 * together(i, i) * together(j, j) /
                                                static_cast<double>(positions.cols());
      if (box.varies(i) && box.varies(j) && is_rare &&
          together(i, j) < kLeastShare * static_cast<double>(positions.cols()))
        return std::pair(i, j);
    }
  }
  return std::nullopt;
}

}  // namespace

std::string why_not_covered(const InputBox& box, const Matrix& positions,
                            const SpreadResults& spread) {
  double combinations = 1.0;
  std::vector<std::string> with_gaps;
  for (Index i = 0; i < box.input_count(); ++i) {
    combinations *= static_cast<double>(box.levels(i, kManyLevels).size());
    if (const std::vector<std::string> unknown = box.unknown_options(i); !unknown.empty())
      return "no result has " + box.variable(i).name + " = " + unknown.front();
    if (box.varies(i) && !box.variable(i).is_choice() && has_gap(box, i, positions))
      with_gaps.push_back(box.variable(i).name);
  }
  if (combinations == 1.0) return "no variable varies";
  // Twice what a plane takes, or all designs that there are.
  const double least =
      std::min(combinations, std::max(8.0, 2.0 * static_cast<double>(box.dimension() + 1)));
  if (static_cast<double>(spread.spread_count) < least) {
    return static_cast<double>(positions.cols()) < least
               ? "there are too few results"
               : "too few of the results are spread over the box";
  }
  if (!with_gaps.empty())
    return "there is no result in about half of the range of " + list_text(with_gaps);
  const Indices far_apart(spread.chosen.begin(), spread.chosen.begin() + spread.spread_count);
  const auto pair = never_varied_together(box, positions(kAll, far_apart));
  if (!pair) return "";
  return "hardly any result varies both " + box.variable(pair->first).name + " and " +
         box.variable(pair->second).name;
}

}  // namespace sextant
