#include "core/src/methods/sqpdfo/decision.h"

#include <algorithm>
#include <cmath>

namespace sextant::sqpdfo {
namespace {

bool is_noisy(const Analysis& analysis) {
  return !analysis.model.noise().isZero(0.0);
}

/// The share of what may be left to gain that the step shows. One that ends at a short radius says
/// nothing of how far the valley goes on.
double share_seen(const Analysis& analysis) {
  if (!analysis.reaches_radius()) return 1.0;
  return std::min(1.0, analysis.region.radius() / analysis.parameters.near_distance);
}

double gain_within_tolerance(const Analysis& analysis) {
  return share_seen(analysis) * analysis.problem().settings.tolerance * analysis.merit.size;
}

/// Along a level valley, they always hide about as much as the noise, however many designs
/// are sampled. So the tolerance counts too.
bool may_slope_errors_hide_gain(const Analysis& analysis) {
  return analysis.gradient_error.potential_reduction >
         gain_within_tolerance(analysis) + analysis.merit.noise;
}

/// A small slope may still lead far along a flat valley, so no verdict stands unless the models'
/// own estimate of what is left to gain is negligible too.
bool is_gain_negligible(const Analysis& analysis) {
  const Parameters& parameters = analysis.parameters;
  const double tolerance = analysis.problem().settings.tolerance;
  // The variables of a fit are right to the root of its share, and its user wants them.
  const Node form = analysis.model.form_of(0);
  const bool is_fit = (form.is_squares || form.has_norm) && !form.has_kink;
  const double share = is_fit ? tolerance : parameters.step_share_of_tolerance;
  return analysis.predicted_reduction <=
             share * gain_within_tolerance(analysis) + analysis.merit.noise &&
         !may_slope_errors_hide_gain(analysis);
}

bool is_first_order_optimal(const Analysis& analysis) {
  const double tolerance = analysis.problem().settings.tolerance;
  return analysis.criticality <= tolerance && is_gain_negligible(analysis) &&
         analysis.gradient_error.standard_error <=
             analysis.parameters.slope_error_in_tolerances * tolerance * analysis.rate;
}

bool is_at_noise_floor(const Analysis& analysis) {
  // Rounding alone cannot hide a gradient of this size, so a step that achieves nothing there is a
  // stall.
  if (!is_noisy(analysis) && analysis.criticality > 1e-2) return false;
  const double negligible = analysis.merit.negligible(analysis.problem().settings.tolerance);
  return analysis.predicted_reduction <=
             std::min(analysis.merit.noise, share_seen(analysis) * negligible) &&
         !may_slope_errors_hide_gain(analysis) &&
         (!is_noisy(analysis) ||
          analysis.rounds_below_noise > analysis.parameters.rounds_at_noise_floor);
}

/// A step that ends at the radius says nothing of how much lies beyond it.
bool is_not_worthwhile(const Analysis& analysis) {
  return !analysis.reaches_radius() &&
         std::abs(analysis.gain()) < analysis.parameters.share_of_worthwhile *
                                         worthwhile_gain(analysis.observations, analysis.centre);
}

bool is_held_by_hidden_constraint(const Analysis& analysis) {
  const double enough =
      std::max(analysis.problem().settings.tolerance * analysis.rate, analysis.model.noise()[0]);
  return analysis.gain() <= analysis.parameters.step_share_of_tolerance * enough;
}

bool is_locally_infeasible(const Analysis& analysis) {
  const Merit& merit = analysis.merit;
  const double share = analysis.parameters.negligible_violation_share;
  const double left = merit.weights.dot(analysis.local.violations_of(analysis.step.values));
  return analysis.step.is_violation_minimal &&
         left >= (1.0 - share) * merit.weights.dot(analysis.violations) &&
         analysis.gain() <= share * merit.size + merit.noise;
}

Decision no_progress(Cause cause) {
  return {Action::kNoProgress, cause};
}

std::optional<Decision> stopping_test(const Analysis& analysis, const Iterate& iterate) {
  if (!analysis.constraints_without_slope().empty()) return no_progress(Cause::kNoSlope);
  if (!analysis.is_feasible) {
    // Penalties that are too low let a search trade ever more violation for objective.
    if (analysis.violations.sum() > analysis.parameters.divergence * analysis.first_violation)
      return no_progress(Cause::kDiverged);
    if (is_locally_infeasible(analysis)) return Decision{Action::kInfeasible};
  } else if (iterate.metric.length_of(analysis.frame.centre) * kEpsilon > 0.2) {
    // So far from the start, a meaningful change is lost in rounding.
    return no_progress(Cause::kUnbounded);
  } else if (analysis.is_at_hidden_constraint) {
    if (is_held_by_hidden_constraint(analysis)) return no_progress(Cause::kHiddenConstraint);
  } else if (is_first_order_optimal(analysis)) {
    return Decision{Action::kStationary, Cause::kFirstOrder};
  } else if (is_at_noise_floor(analysis)) {
    return Decision{Action::kStationary, Cause::kNoiseFloor};
  } else if (is_not_worthwhile(analysis)) {
    return Decision{Action::kStationary, Cause::kNotWorthwhile};
  }
  // This leaves time to renew the gradient several times over.
  const Index patience = analysis.parameters.patience * (analysis.frame.centre.size() + 5);
  if (analysis.rounds_below_noise > patience) return no_progress(Cause::kErrorsHideSteps);
  if (iterate.rounds_without_step > 2 * patience) return no_progress(Cause::kInaccurateModels);
  // Shorter steps are lost in rounding.
  if (analysis.region.radius() < 1e-13) return no_progress(Cause::kCollapsedRadius);
  return std::nullopt;
}

/// If the models must be improved before another step is tried, the directions in which to sample.
std::optional<Matrix> directions_to_sample(const Analysis& analysis, const Iterate& iterate) {
  const Parameters& parameters = analysis.parameters;
  const GradientError& error = analysis.gradient_error;
  const Index dimension = analysis.frame.centre.size();
  const bool is_below_noise = analysis.predicted_reduction <= analysis.merit.noise;
  // A step of this length only mends a rounding error, and the radius would collapse on it.
  const bool is_null_step = analysis.step.offset.norm() < 1e-12 && !analysis.reaches_radius();
  if ((is_below_noise || is_null_step) && analysis.is_feasible && !is_noisy(analysis))
    return error.directions;
  if (analysis.predicted_reduction <
          parameters.least_share_of_potential * error.potential_reduction &&
      (is_below_noise || iterate.rounds_without_step <= dimension))
    return error.directions;
  if (parameters.check_slopes_after_poor_steps && iterate.rounds_without_step == 0 &&
      analysis.region.poor_steps() >= parameters.most_poor_steps) {
    // The errors of the slopes normal to the active constraints count too.
    GradientError whole =
        gradient_error_of(analysis.model, analysis.error_weights, Matrix(dimension, 0), Vector(0),
                          1e-3 * analysis.region.radius());
    if (whole.standard_error * analysis.step.offset.norm() > analysis.predicted_reduction)
      return std::move(whole.directions);
  }
  return std::nullopt;
}

}  // namespace

double worthwhile_gain(const Observations& observations, Index evaluation) {
  const std::optional<Worthwhile>& worthwhile = observations.problem().settings.worthwhile;
  if (!worthwhile || !observations.is_feasible(evaluation)) return 0.0;
  return worthwhile->gain_at(std::abs(observations.outputs(evaluation)[0]));
}

Decision decide(const Analysis& analysis, const Iterate& iterate) {
  if (std::optional<Decision> end = stopping_test(analysis, iterate)) return std::move(*end);
  if (std::optional<Matrix> directions = directions_to_sample(analysis, iterate))
    return {.action = Action::kImproveModel, .directions = std::move(*directions)};
  return {Action::kStep};
}

}  // namespace sextant::sqpdfo
