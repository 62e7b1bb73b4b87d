#include "core/src/model/first_look.h"

#include <algorithm>
#include <cmath>

namespace sextant {
namespace {

/// The one coordinate in which an offset is not 0, or -1.
Index lone_axis(const Vector& offset) {
  Index axis = 0;
  const double longest = offset.cwiseAbs().maxCoeff(&axis);
  return longest > 0.0 && offset.norm() <= longest * (1.0 + kEpsilon) ? axis : -1;
}

}  // namespace

std::vector<FirstLook> first_looks(const Observations& seen, const Frame& frame) {
  const Index dimension = frame.centre.size();
  const Indices& all = seen.succeeded();
  // A stencil surrounds the start, or the point after it. Scouts and failures may come between.
  const bool is_shifted =
      all.size() > 2 && lone_axis(seen.coordinates(all[2]) - seen.coordinates(all[1])) >= 0;
  const auto base = all.begin() + (is_shifted ? 1 : 0);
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
      if (column[k] > 0.0) rates.push_back(column[k]);
      if (axes[k] >= 0) is_flat[axes[k]] = column[k] == 0.0;
    }
    FirstLook& look = looks.emplace_back();
    look.usual_slope = rates.empty()
                           ? kInfinity
                           : quantile(Eigen::Map<Vector>(rates.data(), std::ssize(rates)), 0.5);
    for (Index axis = 0; axis < dimension; ++axis) {
      if (!is_flat[axis]) look.variables.push_back(axis);
    }
  }
  return looks;
}

}  // namespace sextant
