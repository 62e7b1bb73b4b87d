#include "core/src/model/screening.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/initial_stencil.h"

namespace sextant {
namespace {

/// Slopes far below both the steepest and the output's own size are left out. They come from
/// products with a factor of about 0, and there may be many. The steepest alone would not do, since
/// it may be a simulator's penalty for a bad design.
double median_slope_of(std::vector<double> slopes, double size) {
  const double least = slopes.empty() ? 0.0 : 1e-4 * std::min(std::ranges::max(slopes), size);
  std::erase_if(slopes, [&](double slope) { return slope < least; });
  return slopes.empty() ? kInfinity
                        : quantile(Eigen::Map<Vector>(slopes.data(), std::ssize(slopes)), 0.5);
}

}  // namespace

std::vector<Screening> screen_outputs(const ModelledOutputs& outputs, const LocalFrame& frame) {
  const Observations& observations = outputs.observations();
  const Index dimension = frame.centre.size();
  const Indices& all = observations.succeeded();
  const auto base = std::ranges::find(all, stencil_base(observations));
  const Indices next(base + 1,
                     base + std::min(all.end() - base, most_stencil_points(dimension) - 1));
  const Matrix offsets = observations.offsets(next, observations.coordinates(*base), frame.units);
  const Vector at_base = outputs.values(*base);

  Matrix slopes(offsets.cols(), at_base.size());
  Indices axes;
  for (Index k = 0; k < offsets.cols(); ++k) {
    const Eigen::ArrayXd changes = (outputs.values(next[k]) - at_base).array().abs();
    const auto is_rounding = changes <= 8.0 * kEpsilon * at_base.array().abs();
    slopes.row(k) = is_rounding.select(0.0, changes / offsets.col(k).norm());
    axes.push_back(single_axis(offsets.col(k)));
  }

  std::vector<Screening> screenings;
  for (const auto& column : slopes.colwise()) {
    std::vector<double> rates;
    std::vector<bool> is_flat(dimension, false);
    for (Index k = 0; k < column.size(); ++k) {
      if (column[k] > 0.0 && k < dimension + 3) rates.push_back(column[k]);
      if (axes[k] >= 0) is_flat[axes[k]] = column[k] == 0.0;
    }
    Screening& screening = screenings.emplace_back();
    screening.median_slope =
        median_slope_of(std::move(rates), std::abs(at_base[std::ssize(screenings) - 1]));
    for (Index axis = 0; axis < dimension; ++axis) {
      if (!is_flat[axis]) screening.variables.push_back(axis);
    }
  }
  return screenings;
}

}  // namespace sextant
