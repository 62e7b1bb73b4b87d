#include "core/src/sqpdfo/round.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/geometry.h"
#include "core/src/tune.h"
#include "sextant/method.h"

namespace sextant::sqpdfo {

bool Round::add_mixed_probe() {
  const Sample& sample = outlook_.model.sample();
  const auto moves_all = [this](const auto& offset) {
    const double length = offset.norm();
    return length <= 0.1 && length > 1e-5 && offset.cwiseAbs().minCoeff() > 1e-2 * length / dimension_;
  };
  const auto points = sample.points().colwise();
  const bool is_probed = sample.contrast_count() > 0 && std::any_of(points.begin(), points.end(), moves_all);
  if (is_probed || state_.geometry_rounds > 3 * dimension_ + 10) return false;

  const double distance = std::clamp(10.0 * outlook_.noise_distance, 1e-3, 0.05);
  state_.geometry_rounds += dimension_;
  return batch_.add(outlook_.frame.coordinates(mixed_offset(outlook_.local.rows, distance, random_))).has_value();
}

std::string Round::fill() {
  const Index width = batch_.room() + std::ssize(outlook_.seen.pending());
  std::string kinds = add_noise_check() ? " noise-check" : "";
  if (batch_.room() == 0) return kinds;
  // Should all else fail, a success at the round's end shows that the simulator is not broken.
  const Index at_risk = failures_in_a_row(outlook_.seen) + batch_.room();
  const bool needs_safe_point = at_risk >= kFailuresInARowLimit - (width == 1 ? 4 : 0);
  batch_.hold_back(needs_safe_point ? 1 : 0);

  const std::optional<Matrix> to_learn = directions_to_learn();
  const double length = outlook_.step.offset.norm();
  Neighbourhood around{outlook_.seen, outlook_.frame, outlook_.local.rows, Vector::Zero(dimension_),
                       TUNE(geo_dist, 0.1) * state_.resolution};
  ++state_.geometry_rounds;
  if ((!to_learn || width > 1) && outlook_.gain > 0.0) {
    if (add_trial(outlook_.step)) {
      kinds += " step";
      if (!to_learn) state_.geometry_rounds = 0;
    }
    const Index others = std::min<Index>(TUNE(extras, 4), (width + TUNE(extra_add, 0)) / TUNE(extra_div, 4));
    add_other_lengths(std::min(others, 1 + others - std::ssize(state_.trials)));
    if (width > 1) {
      // Around the trial point, so that the next model is ready if the step succeeds.
      around.anchor = outlook_.step.offset;
      around.distance = std::max((outlook_.is_walled ? TUNE(wall_dist, 0.5) : TUNE(batch_dist, 0.1)) * length, to_learn ? around.distance : 0.0);
    }
  }
  if (batch_.room() > 0) {
    kinds += " geometry";
    around.distance = std::max({around.distance, std::min(0.5, TUNE(noise_dist, 3.0) * outlook_.noise_distance), 1e-9});
    add_least_known(around, outlook_.model, outlook_.importance, to_learn.value_or(outlook_.doubt.directions), random_, batch_);
    if (state_.geometry_rounds % (dimension_ + 1) == dimension_) state_.resolution *= 0.3;
  }
  batch_.hold_back(0);
  if (needs_safe_point) add_safe_point();
  return kinds;
}

std::optional<Matrix> Round::directions_to_learn() const {
  const bool is_quiet = outlook_.gain <= TUNE(quiet, 1.0) * state_.merit_noise;
  if (is_quiet && outlook_.is_feasible && outlook_.model.noise().isZero(0.0)) return outlook_.doubt.directions;
  if (outlook_.gain < TUNE(kappa, 0.15) * outlook_.doubt.hidden_gain &&
      (is_quiet || state_.geometry_rounds < TUNE(geo_run, 1.0) * dimension_ + 1)) {
    return outlook_.doubt.directions;
  }
  if (state_.poor_steps >= TUNE(poor_geo, 2) && state_.geometry_rounds < TUNE(poor_run, 1)) {
    Doubt whole = doubt_of(outlook_.model, outlook_.importance, Matrix(dimension_, 0), Vector(0), 1e-3 * state_.radius);
    if (whole.slope_error * outlook_.step.offset.norm() > TUNE(kappa2, 1.0) * outlook_.gain) return std::move(whole.directions);
  }
  return std::nullopt;
}

bool Round::add_noise_check() {
  NoiseCheck& check = state_.noise_check;
  const Surrogate& model = outlook_.model;
  const Vector claimed = (model.noise().array() > 2.0 * model.known_errors().array()).select(model.noise(), 0.0);
  const bool matters = outlook_.importance.cwiseProduct(claimed).norm() > TUNE(noise_matters, 0.1) * std::max(0.0, outlook_.gain);
  if (check.confirmed || check.index >= 0 || !matters) return false;

  // So near that the model's slopes, however wrong, explain far less than the claimed noise.
  const Vector reach = claimed.cwiseQuotient(model.slopes().colwise().norm().transpose());
  double distance = model.sample().spread();
  for (Index j = 0; j < claimed.size(); ++j) {
    if (claimed[j] > 0.0 && reach[j] < distance) distance = reach[j];
  }
  const Vector offset = mixed_offset(outlook_.local.rows, std::max(1e-3 * distance, 1e-12), random_);
  const std::optional<Index> index = batch_.add(outlook_.frame.coordinates(offset));
  check = {.refuted_at = model.sample().spread(),
           .index = index.value_or(-1),
           .origin = state_.centre,
           .predicted_changes = model.slopes().transpose() * offset,
           .claimed_noise = claimed};
  return index.has_value();
}

bool Round::add_trial(const Step& step) {
  const Observations& seen = outlook_.seen;
  const double length = step.offset.norm();
  const double gain = outlook_.gain_of(step, state_.penalties);
  Indices running;
  for (const Trial& trial : state_.trials) {
    if (trial.index < std::ssize(seen.history())) running.push_back(trial.index);
  }
  if (!(gain > 0.0) || is_near_any(step.offset, outlook_.frame.offsets(seen, running), TUNE(async_near, 0.2) * length)) return false;

  // A lone failure is often a mesh or a solver that stumbled, and a point close by will do.
  const Matrix failed = outlook_.frame.offsets(seen, seen.failed());
  Vector offset = step.offset;
  for (int i = 0; i < 5 && is_near_any(offset, failed, 0.005 * length); ++i) offset *= 0.99;
  const std::optional<Index> index = batch_.add(outlook_.frame.coordinates(offset));
  if (!index) return false;
  const double basis_reach = outlook_.model.sample().points().leftCols(dimension_ + 1).colwise().norm().maxCoeff();
  state_.trials.push_back({*index, state_.centre, length, gain, basis_reach <= TUNE(poised, 4.0) * length});
  return true;
}

void Round::add_other_lengths(Index count) {
  const double length = outlook_.step.offset.norm();
  for (const double factor : {TUNE(f1, 2.5), TUNE(f2, 0.4), TUNE(f3, 6.0), TUNE(f4, 0.15), 15.0, 0.7}) {
    if (count <= 0 || batch_.room() <= 0) return;
    if (factor > 1.0 && length < 0.8 * state_.radius) continue;
    const Step other = outlook_.step_within(factor * length, state_.penalties);
    if ((other.offset - outlook_.step.offset).norm() > 0.2 * length && add_trial(other)) --count;
  }
}

/// Between the centre and its neighbours, which all succeeded.
void Round::add_safe_point() {
  Vector shares(dimension_);
  for (double& share : shares) share = random_.uniform();
  const auto neighbours = outlook_.model.sample().points().middleCols(1, dimension_);
  batch_.add(outlook_.frame.coordinates(neighbours * shares / (0.5 + shares.sum())));
}

}  // namespace sextant::sqpdfo
