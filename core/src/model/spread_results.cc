#include "core/src/model/spread_results.h"

#include <algorithm>
#include <cmath>

#include "core/src/numerics/abandonment.h"
#include "sextant/infinity.h"

namespace sextant {
namespace {

/// Fewer groups say too little of a model's error.
constexpr Index kLeastGroups = 12;
/// Each pass admits results that are four times closer. Still closer ones add only rounding.
constexpr int kPasses = 6;
/// Close results may be as many as the far ones, or so many.
constexpr Index kCloseResults = 100;

double distance_to_nearest(const MatrixView& points, const Vector& point,
                           Index* nearest = nullptr) {
  if (points.cols() == 0) return kInfinity;
  Index found = 0;
  const double least = (points.colwise() - point).colwise().squaredNorm().minCoeff(&found);
  if (nearest != nullptr) *nearest = found;
  return std::sqrt(least);
}

}  // namespace

SpreadResults spread_results(const Matrix& positions, const Matrix& probes, Index most) {
  Vector gaps(probes.cols());
  for (Index k = 0; k < gaps.size(); ++k) gaps[k] = distance_to_nearest(positions, probes.col(k));
  // The floor is for discrete variables of which every combination was simulated.
  double least_distance = std::max(0.5 * quantile(gaps, 0.5), 1e-3);

  SpreadResults spread;
  Matrix points(positions.rows(), std::min(most, positions.cols()));
  Index count = 0;
  Index head_count = 0;
  for (int pass = 0; pass < kPasses; ++pass, least_distance /= 4.0) {
    const Index room =
        pass == 0 ? points.cols()
                  : std::min(points.cols(), head_count + std::max(head_count, kCloseResults));
    for (Index k = 0; k < positions.cols() && count < room; ++k) {
      throw_if_abandoned();
      // A sample is even in its own order, and a search ends at the designs that matter most.
      const Index column = pass == 0 ? k : positions.cols() - 1 - k;
      if (distance_to_nearest(points.leftCols(count), positions.col(column)) < least_distance)
        continue;
      points.col(count++) = positions.col(column);
      spread.chosen.push_back(column);
    }
    if (pass == 0) spread.spread_count = count;
    if (head_count < kLeastGroups) head_count = count;
  }

  spread.heads.resize(count);
  for (Index k = 0; k < count; ++k)
    distance_to_nearest(points.leftCols(head_count), points.col(k), &spread.heads[k]);
  Vector spacings(head_count);
  for (Index k = 0; k < head_count; ++k) {
    spacings[k] =
        std::min(distance_to_nearest(points.leftCols(k), points.col(k)),
                 distance_to_nearest(points.middleCols(k + 1, head_count - k - 1), points.col(k)));
  }
  spread.spacing = quantile(spacings, 0.5);
  return spread;
}

}  // namespace sextant
