#include "core/src/searches/direct_search.h"

#include <algorithm>
#include <cmath>

#include "core/src/searches/search_step.h"

namespace sextant::searches {
namespace {

using sqpdfo::Cause;
using sqpdfo::Iterate;

/// Directions 2 k and 2 k + 1 are the two senses of axis k. Real simulators' steps mostly follow
/// the axes.
Vector move_along(const Vector& lengths, Index direction) {
  const Index axis = direction / 2;
  return (direction % 2 == 0 ? 1.0 : -1.0) * lengths[axis] * Vector::Unit(lengths.size(), axis);
}

/// The length of a poll of size 1 along each axis, in search coordinates.
Vector poll_units(const ReducedProblem& problem, const sqpdfo::Metric& metric) {
  Vector units = metric.units();
  for (Index k = 0; k < units.size(); ++k) {
    const VariableAxis& axis = problem.space.axis_of(k);
    const double range = axis.highest() - axis.lowest();
    // The range says more than the start does. From its middle, 40% of it stays inside.
    if (range < parameters_of(problem).poll_widest_range * units[k]) units[k] = 0.4 * range;
  }
  return units;
}

}  // namespace

bool DirectSearch::is_due(const sqpdfo::Analysis& analysis, const sqpdfo::Decision& decision,
                          bool has_jumps) const {
  const Parameters& parameters = analysis.parameters;
  // Where polls have crossed jumps, or must find a flag that holds, more is to be expected of them.
  const bool expects_more = lacks_slope_ || (has_jumps && has_succeeded_);
  if (failed_sweeps_ >= (expects_more ? parameters.rough_sweeps : parameters.sweeps)) return false;
  if (decision.is_verdict()) return has_jumps && (failed_sweeps_ == 0 || has_succeeded_);
  if (decision.ends_descent())
    return decision.cause != Cause::kUnbounded && decision.cause != Cause::kDiverged;
  const bool is_nonsmooth = has_jumps || std::ranges::any_of(analysis.hidden_constraints,
                                                             &HiddenConstraint::is_significant);
  // The steps have become far shorter than a size that has not failed yet, and achieve little.
  const double merit = analysis.merit.value(analysis.problem(), analysis.outputs);
  return is_nonsmooth && failed_sweeps_ == 0 &&
         analysis.region.radius() < parameters.radius_share_of_poll * size_ &&
         analysis.predicted_reduction < parameters.large_reduction * std::abs(merit);
}

void DirectSearch::begin_poll(const sqpdfo::Analysis& analysis, const Iterate& iterate) {
  origin_ = iterate.centre;
  latest_.reset();
  lacks_slope_ = !analysis.constraints_without_slope().empty();
  const Vector lengths = poll_units(analysis.problem(), iterate.metric);
  const Vector slopes = analysis.model.slopes().col(0).cwiseQuotient(analysis.frame.units);
  // The axes were tried in the sweep that failed.
  directions_ = first_indices(failed_sweeps_ > 0 ? 0 : 2 * lengths.size());
  std::ranges::sort(directions_, std::greater(), [&](Index each) {
    return std::pair(slopes.dot(move_along(lengths, each)), -each);
  });
  search_points_left_ = analysis.parameters.search_points * lengths.size();
}

bool DirectSearch::continue_poll(const Observations& observations, Iterate& iterate, Batch& batch) {
  const Vector units = poll_units(observations.problem(), iterate.metric);
  if (search_points_left_ > 0) {
    add_search_points(observations, iterate, units, lacks_slope_, search_points_left_, batch);
    search_points_left_ = batch.empty() ? 0 : search_points_left_ - std::ssize(batch.added());
    if (!batch.empty()) return true;
  }
  if (!latest_ && is_successful(observations, iterate)) directions_.clear();
  const Vector centre = observations.coordinates(iterate.centre);
  const auto try_direction = [&](Index direction, double expansion) {
    const std::optional<Index> index = batch.add(
        centre + expansion * size_ * move_along(units, direction), Purpose::kDirectSearch);
    if (!index) return;
    latest_ = index;
    latest_direction_ = direction;
    expansion_ = expansion;
  };
  if (latest_ == iterate.centre && parameters_of(observations.problem()).poll_expansion > 0) {
    std::erase(directions_, latest_direction_ ^ 1);
    try_direction(latest_direction_,
                  parameters_of(observations.problem()).poll_expansion * expansion_);
  }
  for (; batch.room() > 0 && !directions_.empty(); directions_.pop_back())
    try_direction(directions_.back(), 1.0);
  if (!batch.empty() || !observations.pending().empty()) return true;
  end_poll(observations, iterate);
  return false;
}

bool DirectSearch::is_successful(const Observations& observations, const Iterate& iterate) const {
  return !observations.has_succeeded(origin_) ||
         violated_flags(observations, iterate.centre) < violated_flags(observations, origin_) ||
         iterate.merit_of(observations, origin_) - iterate.merit_of(observations, iterate.centre) >
             iterate.merit->negligible(parameters_of(observations.problem()).ranking_share);
}

void DirectSearch::end_poll(const Observations& observations, Iterate& iterate) {
  const Parameters& parameters = parameters_of(observations.problem());
  if (is_successful(observations, iterate)) {
    has_succeeded_ = has_sweep_succeeded_ = true;
    if (!lacks_slope_ || violated_flags(observations, iterate.centre) == 0) failed_sweeps_ = 0;
    iterate.reset_progress(std::max(iterate.region.radius(), parameters.poll_shrink * size_));
  } else {
    size_ *= parameters.poll_shrink;
  }
  // A sweep has four sizes. A short move is unlikely to change a flag, so such a sweep has two.
  if (size_ > std::pow(parameters.poll_shrink, lacks_slope_ ? 1.5 : 3.5)) return;
  if (!std::exchange(has_sweep_succeeded_, false)) ++failed_sweeps_;
  size_ = 1.0;
}

bool DirectSearch::fits(Index dimension) const {
  const auto is_direction = [&](Index i) {
    return i >= 0 && i < std::max<Index>(2 * dimension, 1);
  };
  return size_ > 0.0 && size_ <= 1.0 && is_direction(latest_direction_) &&
         std::ranges::all_of(directions_, is_direction);
}

}  // namespace sextant::searches
