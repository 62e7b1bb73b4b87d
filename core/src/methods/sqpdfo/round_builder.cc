#include "core/src/methods/sqpdfo/round_builder.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/src/methods/sqpdfo/noise_check.h"
#include "core/src/model/geometry.h"

namespace sextant::sqpdfo {
namespace {

/// A step improves the models too. So it is taken unless its predicted reduction is below this
/// share of what a better gradient could bring.
constexpr double kLeastShareOfPotential = 0.15;
/// The distances of geometry points, in lengths of the last step or of the step beside them. Near
/// ones give accurate slopes. At a hidden constraint, far ones show where its boundary runs.
constexpr double kGeometryShare = 0.1;
constexpr double kBesideStepShare = 0.2;
constexpr double kAlongBoundaryShare = 0.5;
/// Under noise, they keep so far away that the effect of the curvature is about ten times the
/// noise.
constexpr double kNoiseDistances = 3.0;
/// Steps that differ by less than this share of their length would tell the same.
constexpr double kDistinctSteps = 0.2;
/// A model is well poised for a step if its basis lies within so many of the step's lengths.
constexpr double kPoisedReach = 4.0;
/// A point farther from the centre says little about it.
constexpr double kFarthestInteractionPoint = 0.1;
/// A quarter of a round, up to this many designs, tries steps of other lengths. Otherwise many
/// rounds would be spent on finding the radius.
constexpr int kMostOtherSteps = 4;
constexpr std::array kOtherLengths = {2.5, 0.4, 6.0, 0.15, 15.0, 0.7};
/// A design on a hidden constraint's boundary serves only to locate it. So the step goes first,
/// unless its predicted reduction is below this share of the sampled step's.
constexpr double kLeastShareOfSampled = 0.2;
/// The share of a round's spare slots that go to an active hidden constraint. It yields one bit for
/// each design, and so needs more designs than the models do.
constexpr double kBoundaryShare = 0.7;

}  // namespace

bool RoundBuilder::add_interaction_point() {
  const Sample& sample = trial_.model.sample();
  const auto moves_all = [this](const auto& offset) {
    const double length = offset.norm();
    return length <= kFarthestInteractionPoint && length > 1e-5 &&
           offset.cwiseAbs().minCoeff() > 1e-2 * length / dimension_;
  };
  const auto points = sample.points().colwise();
  const bool has_one =
      sample.contrast_count() > 0 && std::any_of(points.begin(), points.end(), moves_all);
  if (has_one || state_.geometry_rounds > 3 * dimension_ + 10) return false;

  const double distance =
      std::clamp(10.0 * trial_.noise_distance, 1e-3, kFarthestInteractionPoint / 2.0);
  state_.geometry_rounds += dimension_;
  return batch_
      .add(trial_.frame.coordinates(offset_in_all_variables(trial_.local.rows, distance, random_)))
      .has_value();
}

std::string RoundBuilder::fill() {
  const Index width = batch_.room() + std::ssize(trial_.observations.pending());
  std::string kinds = add_noise_check(trial_, state_, batch_, random_) ? " noise-check" : "";
  if (batch_.room() == 0) return kinds;

  const std::optional<Matrix> to_improve = geometry_directions();
  const double length = trial_.step.offset.norm();
  SamplingRegion region{trial_.observations, trial_.frame, trial_.local.rows,
                        Vector::Zero(dimension_), kGeometryShare * state_.sampling_distance};
  ++state_.geometry_rounds;
  const bool is_boundary_uncertain =
      trial_.predicted_reduction < kLeastShareOfSampled * trial_.sampled_reduction &&
      trial_.sampled_reduction > trial_.gradient_error.potential_reduction;
  if (is_boundary_uncertain && add_boundary_point(trial_.sampled_step)) {
    kinds += " boundary";
    state_.geometry_rounds = 0;
  }
  if ((!to_improve || width > 1) && trial_.predicted_reduction > 0.0 && batch_.room() > 0) {
    if (add_step(trial_.step)) {
      kinds += " step";
      if (!to_improve) state_.geometry_rounds = 0;
    }
    const Index others = std::min(kMostOtherSteps, static_cast<int>(width) / 4);
    add_other_lengths(std::min(others, 1 + others - std::ssize(state_.pending_steps)));
    if (width > 1) {
      // Geometry points go around the end of the step, so that the next model is ready if the step
      // succeeds.
      region.anchor = trial_.step.offset;
      region.distance = std::max(
          (trial_.is_at_hidden_constraint ? kAlongBoundaryShare : kBesideStepShare) * length,
          to_improve ? region.distance : 0.0);
    }
  }
  if (trial_.is_at_hidden_constraint)
    add_boundary_points(static_cast<Index>(kBoundaryShare * batch_.room()));
  if (batch_.room() > 0) {
    kinds += " geometry";
    region.distance =
        std::max({region.distance, std::min(0.5, kNoiseDistances * trial_.noise_distance), 1e-9});
    add_geometry_points(region, trial_.model.outputs(), trial_.output_weights,
                        to_improve.value_or(trial_.gradient_error.directions), random_, batch_);
    // A whole gradient's worth of points was not enough, so the next ones go nearer.
    if (state_.geometry_rounds % (dimension_ + 1) == dimension_) state_.sampling_distance *= 0.3;
  }
  return kinds;
}

std::optional<Matrix> RoundBuilder::geometry_directions() const {
  const bool is_below_noise = trial_.predicted_reduction <= state_.merit_noise;
  if (is_below_noise && trial_.is_feasible && trial_.model.noise().isZero(0.0))
    return trial_.gradient_error.directions;
  if (trial_.predicted_reduction <
          kLeastShareOfPotential * trial_.gradient_error.potential_reduction &&
      (is_below_noise || state_.geometry_rounds < dimension_ + 1)) {
    return trial_.gradient_error.directions;
  }
  if (state_.poor_steps >= 2 && state_.geometry_rounds == 0) {
    // One poor step corrects the model by itself. After two, the errors of the slopes normal to the
    // active constraints count too.
    GradientError whole = gradient_error_of(trial_.model, trial_.error_weights,
                                            Matrix(dimension_, 0), Vector(0), 1e-3 * state_.radius);
    if (whole.standard_error * trial_.step.offset.norm() > trial_.predicted_reduction)
      return std::move(whole.directions);
  }
  return std::nullopt;
}

bool RoundBuilder::add_step(const Step& step) {
  const Observations& observations = trial_.observations;
  const double length = step.offset.norm();
  const double predicted_reduction = trial_.reduction_of(step, state_.penalties);
  Indices running;
  for (const PendingStep& pending : state_.pending_steps) {
    if (pending.index < std::ssize(observations.history())) running.push_back(pending.index);
  }
  if (!(predicted_reduction > 0.0) ||
      is_near_any(step.offset, trial_.frame.offsets(observations, running),
                  kDistinctSteps * length))
    return false;

  // A lone failure is often an accident of the mesher or the solver, and a design close by will do.
  const Matrix failed = trial_.frame.offsets(observations, observations.failed());
  Vector offset = step.offset;
  for (int i = 0; i < 5 && is_near_any(offset, failed, 0.005 * length); ++i) offset *= 0.99;
  std::optional<Index> index = batch_.add(trial_.frame.coordinates(offset));
  // A search before a restart may have simulated this very design, and the present search does not
  // see that result.
  if (!index && state_.first > 0)
    index = batch_.add(trial_.frame.coordinates((1.0 - 1e-8) * offset));
  if (!index) return false;
  const double basis_reach =
      trial_.model.sample().points().leftCols(dimension_ + 1).colwise().norm().maxCoeff();
  state_.pending_steps.push_back({*index, state_.centre, length, predicted_reduction,
                                  basis_reach <= kPoisedReach * length,
                                  trial_.is_at_hidden_constraint});
  return true;
}

void RoundBuilder::add_other_lengths(Index count) {
  const double length = trial_.step.offset.norm();
  for (const double factor : kOtherLengths) {
    if (count <= 0 || batch_.room() <= 0) return;
    if (factor > 1.0 && !trial_.reaches(state_.radius)) continue;
    const Step other = trial_.step_within(factor * length);
    if ((other.offset - trial_.step.offset).norm() > kDistinctSteps * length && add_step(other))
      --count;
  }
}

/// Adds the end of a step inside sampled boundaries, moved inside their posterior means. Success
/// and failure are about equally likely there.
bool RoundBuilder::add_boundary_point(const Step& step) {
  return batch_.add(trial_.frame.coordinates(trial_.inside_hidden_constraints(step.offset)))
      .has_value();
}

void RoundBuilder::add_boundary_points(Index count) {
  for (Index i = 0; i < count; ++i)
    add_boundary_point(trial_.step_within_sampled_boundaries(state_.radius, random_));
}

}  // namespace sextant::sqpdfo
