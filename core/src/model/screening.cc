#include "core/src/model/screening.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/initial_stencil.h"

namespace sextant {
namespace {

/// A slope below this share of the steepest is left out of the median. It comes from a product with
/// a factor of about 0, and there may be many such slopes. A slope of kLeastPenalty or more does
/// not count as the steepest, since it may be a simulator's penalty for a bad design.
constexpr double kSlightShare = 1e-4;
constexpr double kLeastPenalty = 1e4;

double median_slope_of(std::vector<double> slopes) {
  double steepest = 0.0;
  for (const double slope : slopes)
    steepest = slope < kLeastPenalty ? std::max(steepest, slope) : steepest;
  std::erase_if(slopes, [&](double slope) { return slope < kSlightShare * steepest; });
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
    screening.median_slope = median_slope_of(std::move(rates));
    for (Index axis = 0; axis < dimension; ++axis) {
      if (!is_flat[axis]) screening.variables.push_back(axis);
    }
  }
  return screenings;
}

}  // namespace sextant
