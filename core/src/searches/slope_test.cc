#include "core/src/searches/slope_test.h"

#include <cmath>

#include "core/src/model/sampling_region.h"

namespace sextant::searches {
namespace {

double continuous_count(const SearchSpace& space) {
  return static_cast<double>(space.dimension() - std::ssize(space.discrete_rows()));
}

}  // namespace

bool SlopeTest::advance(const sqpdfo::Analysis& analysis, double objective_to_beat, Batch& batch) {
  const Observations& observations = analysis.observations;
  if (design_ &&
      (*design_ >= std::ssize(observations.history()) || observations.is_pending(*design_)))
    return true;
  // So many give the option slopes and curvatures of its own.
  const double most = 2.0 * continuous_count(analysis.problem().space);
  if (analysis.parameters.slope_test_reach == 0.0 || static_cast<double>(count_) >= most ||
      is_passed(analysis, objective_to_beat))
    return false;
  Random random(analysis.problem().settings.seed, observations.history().size());
  const Vector offset =
      offset_in_all_variables(analysis.local.rows, analysis.parameters.slope_test_length, random);
  design_ = batch.add(analysis.frame.coordinates(offset), Purpose::kVerification);
  predicted_ = analysis.outputs + analysis.model.values(offset);
  ++count_;
  return design_.has_value();
}

bool SlopeTest::is_passed(const sqpdfo::Analysis& analysis, double objective_to_beat) const {
  if (!design_ || !analysis.observations.has_succeeded(*design_)) return false;
  const sqpdfo::Merit& merit = analysis.merit;
  const double error =
      analysis.error_weights.cwiseProduct(analysis.observations.outputs(*design_) - predicted_)
          .norm();
  const double least_merit =
      analysis.outputs[0] + merit.penalties.dot(analysis.violations) - analysis.predicted_reduction;
  const double gap =
      std::isfinite(objective_to_beat) ? least_merit - objective_to_beat : merit.size;
  // A random direction shows only that part of the error of a gradient.
  const double share_seen = 1.0 / std::sqrt(continuous_count(analysis.problem().space));
  const double slope_error =
      (error - merit.negligible(0.0)) / analysis.parameters.slope_test_length / share_seen;
  return slope_error * analysis.parameters.slope_test_reach <= std::max(gap, 0.0);
}

}  // namespace sextant::searches
