#include "core/src/model/first_look.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/initial_stencil.h"

namespace sextant {
namespace {

/// Slopes below this share of the steepest are those of products with a factor of about 0, however
/// many there are. But a slope from this size on may be a simulator's penalty for a bad design.
constexpr double kSlightShare = 1e-4;
constexpr double kLeastPenalty = 1e4;

double usual_slope_of(std::vector<double> slopes) {
  double steepest = 0.0;
  for (const double slope : slopes)
    steepest = slope < kLeastPenalty ? std::max(steepest, slope) : steepest;
  std::erase_if(slopes, [&](double slope) { return slope < kSlightShare * steepest; });
  return slopes.empty() ? kInfinity
                        : quantile(Eigen::Map<Vector>(slopes.data(), std::ssize(slopes)), 0.5);
}

}  // namespace

std::vector<FirstLook> first_looks(const Observations& seen, const Frame& frame) {
  const Index dimension = frame.centre.size();
  const Indices& all = seen.succeeded();
  const auto base = std::ranges::find(all, stencil_base(seen));
  const Indices next(base + 1, base + std::min(all.end() - base, first_look_size(dimension) - 1));
  const Matrix offsets = seen.offsets(next, seen.coordinates(*base), frame.units);
  const Vector at_base = seen.outputs(*base);

  Matrix slopes(offsets.cols(), at_base.size());
  Indices axes;
  for (Index k = 0; k < offsets.cols(); ++k) {
    const Eigen::ArrayXd changes = (seen.outputs(next[k]) - at_base).array().abs();
    const auto is_rounding = changes <= 8.0 * kEpsilon * at_base.array().abs();
    slopes.row(k) = is_rounding.select(0.0, changes / offsets.col(k).norm());
    axes.push_back(lone_axis(offsets.col(k)));
  }

  std::vector<FirstLook> looks;
  for (const auto& column : slopes.colwise()) {
    std::vector<double> rates;
    std::vector<bool> is_flat(dimension, false);
    for (Index k = 0; k < column.size(); ++k) {
      if (column[k] > 0.0 && k < dimension + 3) rates.push_back(column[k]);
      if (axes[k] >= 0) is_flat[axes[k]] = column[k] == 0.0;
    }
    FirstLook& look = looks.emplace_back();
    look.usual_slope = usual_slope_of(std::move(rates));
    for (Index axis = 0; axis < dimension; ++axis) {
      if (!is_flat[axis]) look.variables.push_back(axis);
    }
  }
  return looks;
}

}  // namespace sextant
