#include "core/src/methods/sqpdfo/round.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/src/methods/sqpdfo/noise_check.h"
#include "core/src/model/geometry.h"

namespace sextant::sqpdfo {
namespace {

/// A step teaches the model too, so it is taken unless learning promises several times more.
constexpr double kLeastGainOverHidden = 0.15;
/// Distances of geometry points, in lengths of the last step or of the trial beside them. Near
/// ones give sharp slopes; on an edge, far ones show its course.
constexpr double kGeometryShare = 0.1;
constexpr double kBesideTrialShare = 0.2;
constexpr double kAlongEdgeShare = 0.5;
/// Under noise they keep so far away that the curvature is ten times the noise.
constexpr double kNoiseDistances = 3.0;
/// Trials nearer to each other than this share of their length would tell the same.
constexpr double kDistinctTrials = 0.2;
/// A model is well poised for a step if its basis lies within so many of the step's lengths.
constexpr double kPoisedReach = 4.0;
/// A point farther from the centre says little about it.
constexpr double kFarthestProbe = 0.1;
/// A quarter of a round tries other lengths, as many rounds are spent on finding the radius.
constexpr int kMostOtherTrials = 4;
constexpr std::array kOtherLengths = {2.5, 0.4, 6.0, 0.15, 15.0, 0.7};
/// A point on an edge only teaches, so the step goes first unless it promises less than this share.
constexpr double kLeastGainOverEdge = 0.2;
/// Of a round's spare places. An edge yields one bit a point, and so needs more than the models.
constexpr double kEdgeShare = 0.7;

}  // namespace

bool Round::add_mixed_probe() {
  const Sample& sample = outlook_.model.sample();
  const auto moves_all = [this](const auto& offset) {
    const double length = offset.norm();
    return length <= kFarthestProbe && length > 1e-5 &&
           offset.cwiseAbs().minCoeff() > 1e-2 * length / dimension_;
  };
  const auto points = sample.points().colwise();
  const bool is_probed =
      sample.contrast_count() > 0 && std::any_of(points.begin(), points.end(), moves_all);
  if (is_probed || state_.geometry_rounds > 3 * dimension_ + 10) return false;

  const double distance = std::clamp(10.0 * outlook_.noise_distance, 1e-3, kFarthestProbe / 2.0);
  state_.geometry_rounds += dimension_;
  return batch_
      .add(outlook_.frame.coordinates(mixed_offset(outlook_.local.rows, distance, random_)))
      .has_value();
}

std::string Round::fill() {
  const Index width = batch_.room() + std::ssize(outlook_.seen.pending());
  std::string kinds = add_noise_check(outlook_, state_, batch_, random_) ? " noise-check" : "";
  if (batch_.room() == 0) return kinds;

  const std::optional<Matrix> to_learn = directions_to_learn();
  const double length = outlook_.step.offset.norm();
  Neighbourhood around{outlook_.seen, outlook_.frame, outlook_.local.rows, Vector::Zero(dimension_),
                       kGeometryShare * state_.resolution};
  ++state_.geometry_rounds;
  const bool is_edge_in_doubt = outlook_.gain < kLeastGainOverEdge * outlook_.edge_gain &&
                                outlook_.edge_gain > outlook_.doubt.hidden_gain;
  if (is_edge_in_doubt && add_edge_probe(outlook_.drawn_step)) {
    kinds += " edge";
    state_.geometry_rounds = 0;
  }
  if ((!to_learn || width > 1) && outlook_.gain > 0.0 && batch_.room() > 0) {
    if (add_trial(outlook_.step)) {
      kinds += " step";
      if (!to_learn) state_.geometry_rounds = 0;
    }
    const Index others = std::min(kMostOtherTrials, static_cast<int>(width) / 4);
    add_other_lengths(std::min(others, 1 + others - std::ssize(state_.trials)));
    if (width > 1) {
      // Around the trial point, so that the next model is ready if the step succeeds.
      around.anchor = outlook_.step.offset;
      around.distance =
          std::max((outlook_.is_held_by_edge ? kAlongEdgeShare : kBesideTrialShare) * length,
                   to_learn ? around.distance : 0.0);
    }
  }
  if (outlook_.is_held_by_edge) add_edge_probes(static_cast<Index>(kEdgeShare * batch_.room()));
  if (batch_.room() > 0) {
    kinds += " geometry";
    around.distance =
        std::max({around.distance, std::min(0.5, kNoiseDistances * outlook_.noise_distance), 1e-9});
    add_least_known(around, outlook_.model, outlook_.importance,
                    to_learn.value_or(outlook_.doubt.directions), random_, batch_);
    // A whole gradient's worth of points was not enough, so the next ones go nearer.
    if (state_.geometry_rounds % (dimension_ + 1) == dimension_) state_.resolution *= 0.3;
  }
  return kinds;
}

std::optional<Matrix> Round::directions_to_learn() const {
  const bool is_quiet = outlook_.gain <= state_.merit_noise;
  if (is_quiet && outlook_.is_feasible && outlook_.model.noise().isZero(0.0))
    return outlook_.doubt.directions;
  if (outlook_.gain < kLeastGainOverHidden * outlook_.doubt.hidden_gain &&
      (is_quiet || state_.geometry_rounds < dimension_ + 1)) {
    return outlook_.doubt.directions;
  }
  if (state_.poor_steps >= 2 && state_.geometry_rounds == 0) {
    // One poor step corrects the model by itself. After two, slopes across the limits count too.
    Doubt whole = doubt_of(outlook_.model, outlook_.importance, Matrix(dimension_, 0), Vector(0),
                           1e-3 * state_.radius);
    if (whole.slope_error * outlook_.step.offset.norm() > outlook_.gain)
      return std::move(whole.directions);
  }
  return std::nullopt;
}

bool Round::add_trial(const Step& step) {
  const Observations& seen = outlook_.seen;
  const double length = step.offset.norm();
  const double gain = outlook_.gain_of(step, state_.penalties);
  Indices running;
  for (const Trial& trial : state_.trials) {
    if (trial.index < std::ssize(seen.history())) running.push_back(trial.index);
  }
  if (!(gain > 0.0) ||
      is_near_any(step.offset, outlook_.frame.offsets(seen, running), kDistinctTrials * length))
    return false;

  // A lone failure is often a mesh or a solver that stumbled, and a point close by will do.
  const Matrix failed = outlook_.frame.offsets(seen, seen.failed());
  Vector offset = step.offset;
  for (int i = 0; i < 5 && is_near_any(offset, failed, 0.005 * length); ++i) offset *= 0.99;
  std::optional<Index> index = batch_.add(outlook_.frame.coordinates(offset));
  // A search before a restart may have ended at this very corner, and this one does not see that.
  if (!index && state_.first > 0)
    index = batch_.add(outlook_.frame.coordinates((1.0 - 1e-8) * offset));
  if (!index) return false;
  const double basis_reach =
      outlook_.model.sample().points().leftCols(dimension_ + 1).colwise().norm().maxCoeff();
  state_.trials.push_back({*index, state_.centre, length, gain,
                           basis_reach <= kPoisedReach * length, outlook_.is_held_by_edge});
  return true;
}

void Round::add_other_lengths(Index count) {
  const double length = outlook_.step.offset.norm();
  for (const double factor : kOtherLengths) {
    if (count <= 0 || batch_.room() <= 0) return;
    if (factor > 1.0 && !outlook_.fills(state_.radius)) continue;
    const Step other = outlook_.step_within(factor * length);
    if ((other.offset - outlook_.step.offset).norm() > kDistinctTrials * length && add_trial(other))
      --count;
  }
}

/// Where a step would go if the edges were as one of their likely forms, moved onto their means.
bool Round::add_edge_probe(const Step& step) {
  return batch_.add(outlook_.frame.coordinates(outlook_.inside_edges(step.offset))).has_value();
}

void Round::add_edge_probes(Index count) {
  for (Index i = 0; i < count; ++i)
    add_edge_probe(outlook_.step_within_drawn_edges(state_.radius, random_));
}

}  // namespace sextant::sqpdfo
