#include "core/src/methods/sqpdfo/iterate.h"

#include <algorithm>

#include "core/src/numerics/ensure.h"

namespace sextant::sqpdfo {
namespace {

/// It uses one step of the round: that with the largest reduction or, if none achieved any, the
/// shortest.
void apply_ratio_test(const Observations& observations, const std::vector<PendingStep>& finished,
                      Iterate& iterate) {
  const Parameters& parameters = parameters_of(observations.problem());
  const PendingStep* chosen = nullptr;
  double actual = 0.0;
  for (const PendingStep& step : finished) {
    if (!observations.has_succeeded(step.origin) ||
        is_blocked(observations, step.origin, step.index))
      continue;
    const double reduction =
        iterate.merit_of(observations, step.origin) - iterate.merit_of(observations, step.index);
    if (chosen == nullptr ||
        (std::max(reduction, actual) > 0.0 ? reduction > actual : step.length < chosen->length)) {
      chosen = &step;
      actual = reduction;
    }
  }
  if (chosen == nullptr) {
    return iterate.region.after_blocked_step(finished[0].length,
                                             finished[0].was_at_hidden_constraint, parameters);
  }
  // Noise is added to both sides, so that a step whose effect it hides counts as fair.
  const double slack = 2.0 * iterate.merit->noise;
  const double predicted = std::max(0.0, chosen->predicted_reduction(*iterate.merit));
  const double ratio = (actual + slack) / (predicted + slack);
  // A poor step from an earlier centre says nothing of the present models.
  const bool is_current = chosen->origin == iterate.centre;
  if (is_current || ratio >= parameters.good_ratio)
    iterate.region.after_step(ratio, chosen->length, chosen->had_accurate_slopes, parameters);
  // The models average over many points, so they know better than one noisy value.
  if (parameters.follow_models_under_noise && is_current && predicted < slack && ratio > 0.0 &&
      observations.is_eligible(chosen->index))
    iterate.centre = chosen->index;
}

}  // namespace

void Iterate::take_results(const Observations& observations, const Indices& others) {
  ensure(observations.is_eligible(centre), "the centre has succeeded");
  const double before = merit_of(observations, centre);
  const auto done = std::ranges::stable_partition(
      steps, [&](const PendingStep& step) { return observations.is_pending(step.index); });
  const std::vector<PendingStep> finished(done.begin(), done.end());
  steps.erase(done.begin(), done.end());
  if (!finished.empty()) apply_ratio_test(observations, finished, *this);

  Indices candidates = others;
  for (const PendingStep& step : finished) candidates.push_back(step.index);
  // Fewer violated flags come first, since no penalty can lead towards them.
  std::pair least(violated_flags(observations, centre),
                  merit_of(observations, centre) - merit->noise);
  for (const Index i : candidates) {
    if (!observations.is_eligible(i)) continue;
    const std::pair rank(violated_flags(observations, i), merit_of(observations, i));
    if (rank >= least) continue;
    least = rank;
    centre = i;
  }
  if (before - least.second > merit->negligible(0.0)) rounds_below_noise = 0;
  metric.follow_design(observations.problem(), observations.history()[centre].point);
}

void Iterate::reset_progress(double radius) {
  region = TrustRegion(radius, radius);
  rounds_without_step = rounds_below_noise = 0;
}

bool Iterate::fits(Index dimension, Index constraint_count, Index history_length) const {
  const auto is_stored = [&](Index i) { return i >= 0 && i < history_length; };
  const auto step_fits = [&](const PendingStep& step) {
    return is_stored(step.index) && is_stored(step.origin) && step.length > 0.0 &&
           step.length < kInfinity && step.violation_reductions.size() == constraint_count;
  };
  return metric.fits(dimension) && region.is_valid() && std::ranges::all_of(steps, step_fits) &&
         (!merit || (merit->weights.size() == constraint_count &&
                     merit->penalties.size() == constraint_count));
}

}  // namespace sextant::sqpdfo
