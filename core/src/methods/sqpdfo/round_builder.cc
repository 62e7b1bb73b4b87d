#include "core/src/methods/sqpdfo/round_builder.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/safe_steps.h"
#include "core/src/model/geometry.h"
#include "core/src/numerics/ensure.h"

namespace sextant::sqpdfo {
namespace {

/// Without them, many rounds would be spent on finding the radius.
void add_other_lengths(const Analysis& analysis, Index count, Iterate& iterate, Batch& batch) {
  const Parameters& parameters = analysis.parameters;
  const double length = analysis.step.offset.norm();
  Matrix ends = analysis.step.offset;
  for (const double factor : parameters.other_lengths) {
    if (ends.cols() > count || batch.room() <= 0) return;
    if (factor > 1.0 && !analysis.reaches_radius()) continue;
    const Step other = analysis.step_within(factor * length).step;
    const double beside = parameters.beside_step * std::min(length, other.offset.norm());
    if (!is_near_any(other.offset, ends, beside) && add_step(analysis, other, iterate, batch))
      ends = side_by_side(ends, other.offset);
  }
}

/// Steps are computed to about this share of their length.
constexpr double kStepAccuracy = 1e-8;

/// In search coordinates, and on any bound that it only just misses.
Vector end_of(const Step& step, const Analysis& analysis) {
  Vector end = analysis.frame.coordinates(step.offset);
  for (Index k = 0; k < end.size(); ++k) {
    const VariableAxis& axis = analysis.problem().space.axis_of(k);
    const double slack = kStepAccuracy * std::abs(end[k] - analysis.frame.centre[k]);
    for (const double bound : {axis.lowest(), axis.highest()})
      end[k] = std::abs(end[k] - bound) < slack ? bound : end[k];
  }
  return end;
}

/// A stored design that beats the centre, and lies at this offset as nearly as a step is computed.
std::optional<Index> better_design_at(const Vector& offset, const Analysis& analysis,
                                      const Iterate& iterate) {
  const Observations& observations = analysis.observations;
  Index nearest = 0;
  const double distance =
      (analysis.frame.offsets(observations, observations.succeeded()).colwise() - offset)
          .colwise()
          .norm()
          .minCoeff(&nearest);
  const Index found = observations.succeeded()[nearest];
  const bool is_better = distance < kStepAccuracy * offset.norm() &&
                         observations.is_eligible(found) &&
                         !is_blocked(observations, iterate.centre, found) &&
                         iterate.merit_of(observations, found) <
                             iterate.merit_of(observations, iterate.centre) - iterate.merit->noise;
  return is_better ? std::optional(found) : std::nullopt;
}

}  // namespace

bool add_step(const Analysis& analysis, const Step& step, Iterate& iterate, Batch& batch) {
  const Observations& observations = analysis.observations;
  const double length = step.offset.norm();
  const Vector here = analysis.model.values(0.0 * step.offset);
  PendingStep pending{.origin = iterate.centre,
                      .length = length,
                      .objective_reduction = here[0] - step.values[0],
                      .violation_reductions = analysis.local.violations_of(here) -
                                              analysis.local.violations_of(step.values),
                      .had_accurate_slopes = analysis.gradient_error.standard_error * length <
                                             analysis.reduction_of(step),
                      .was_at_hidden_constraint = analysis.is_at_hidden_constraint};
  Indices running;
  for (const PendingStep& each : iterate.steps) {
    if (each.index < std::ssize(observations.history())) running.push_back(each.index);
  }
  const bool is_descent = pending.predicted_reduction(*iterate.merit) > 0.0 && length > 0.0;
  if (!is_descent || is_near_any(step.offset, analysis.frame.offsets(observations, running),
                                 analysis.parameters.beside_step * length))
    return false;

  std::optional<Index> index = better_design_at(step.offset, analysis, iterate);
  if (!index) index = batch.add(end_of(step, analysis), Purpose::kStep);
  if (!index) return false;
  pending.index = *index;
  iterate.steps.push_back(std::move(pending));
  return true;
}

bool has_finished_step(const Observations& observations, const Iterate& iterate) {
  return std::ranges::any_of(iterate.steps, [&](const PendingStep& step) {
    return observations.has_succeeded(step.index);
  });
}

void fill_round(const Analysis& analysis, const Decision& decision, Iterate& iterate,
                Batch& batch) {
  ensure(!decision.ends_descent(), "a round is filled only while descent goes on");
  const Parameters& parameters = analysis.parameters;
  const Observations& observations = analysis.observations;
  const Index dimension = analysis.frame.centre.size();
  const Index width = batch.width();
  const bool trusts_models = decision.action == Action::kStep;
  Random random(analysis.problem().settings.seed, observations.history().size());
  SamplingRegion region{observations, analysis.frame, analysis.local.rows, Vector::Zero(dimension),
                        parameters.geometry_share * iterate.region.sampling_distance()};

  ++iterate.rounds_without_step;
  if ((trusts_models || width > 1) && analysis.predicted_reduction > 0.0) {
    const Step step = step_with_margin(analysis);
    if (add_step(analysis, step, iterate, batch) && trusts_models) iterate.rounds_without_step = 0;
    if (has_finished_step(observations, iterate)) return;
    const Index others = std::min<Index>(parameters.most_other_steps, width / kDesignsPerOtherStep);
    add_other_lengths(analysis, std::min(others, 1 + others - std::ssize(iterate.steps)), iterate,
                      batch);
    add_safe_steps(analysis, std::min<Index>(parameters.most_safe_steps, width / 6),
                   parameters.least_safe_gain * analysis.predicted_reduction, batch);
    if (width > 1) {
      // Geometry points go around the end of the step, so that the next model is ready if the step
      // succeeds.
      region.anchor = step.offset;
      region.distance = std::max(parameters.geometry_share * region.anchor.norm(),
                                 trusts_models ? 0.0 : region.distance);
    }
  }
  // Under noise they keep so far away that the curvature shows. Nearer than 1e-9, rounding would
  // swamp the slopes.
  const double curvature = std::max(analysis.gradient_error.most_curvature, 0.1 * analysis.rate);
  const double for_noise = parameters.noise_distances * std::sqrt(analysis.merit.noise / curvature);
  region.distance = std::max({region.distance, std::min(parameters.first_radius, for_noise), 1e-9});
  Matrix directions = trusts_models ? analysis.gradient_error.directions : decision.directions;
  // A whole gradient may as well be taken along the axes, which also shows each variable's power.
  // In up to three variables, the other directions cover them soon enough.
  if (parameters.geometry_along_axes && width > dimension && dimension > 3)
    directions = Matrix::Identity(dimension, dimension);
  add_geometry_points(region, analysis.model.outputs(), analysis.output_weights, directions, random,
                      batch);
  if (analysis.model.sample().contrast_count() > 0) {
    iterate.metric.follow_curvature(
        analysis.model.outputs().curvature_variances(analysis.output_weights), parameters);
  }
}

}  // namespace sextant::sqpdfo
