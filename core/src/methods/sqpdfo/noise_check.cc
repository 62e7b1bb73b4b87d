#include "core/src/methods/sqpdfo/noise_check.h"

#include <algorithm>

#include "core/src/model/sampling_region.h"

namespace sextant::sqpdfo {
namespace {

/// Models that misfit within this many units, though there is no noise, have met a jump or a kink.
/// One such finding may come from a tight curve.
constexpr double kWidestJump = 0.03;
constexpr int kRefutationsForJumps = 2;

}  // namespace

bool suspects_noise(const State& state) {
  const bool does_badly = state.poor_steps > 0 || state.geometry_rounds > state.shape.size();
  return state.has_jumps || !state.noise_check.confirmed.isZero(0.0) ||
         (does_badly && state.resolution < 0.01 * state.noise_check.refuted_at);
}

bool add_noise_check(const Outlook& outlook, State& state, Batch& batch, Random& random) {
  NoiseCheck& check = state.noise_check;
  const Surrogate& model = outlook.model;
  const Vector believed = check.most_believed().cwiseMax(2.0 * model.known_errors());
  const Vector claimed = (model.noise().array() > believed.array()).select(model.noise(), 0.0);
  const bool matters =
      outlook.importance.cwiseProduct(claimed).norm() > 0.1 * std::max(0.0, outlook.gain);
  if (check.index >= 0 || !matters ||
      (state.has_jumps && model.sample().spread() > 0.1 * check.refuted_at))
    return false;

  // So near that the model's slopes, however wrong, explain far less than the claimed noise.
  const double spread = model.sample().spread();
  double distance = spread;
  for (Index j = 0; j < claimed.size(); ++j) {
    if (claimed[j] == 0.0) continue;
    const double steepest = model.slopes().col(j).norm() + spread * model.hessian_of(j).norm();
    distance = std::min(distance, claimed[j] / steepest);
  }
  // And no farther along the trust region's long axes, whose slopes the model may have missed.
  const Vector shares = state.shape.minCoeff() * state.shape.cwiseInverse();
  const Vector offset = project(shares.cwiseProduct(mixed_offset(
                                    outlook.local.rows, std::max(1e-3 * distance, 1e-12), random)),
                                outlook.local.rows)
                            .x;
  const std::optional<Index> index = batch.add(outlook.frame.coordinates(offset));
  check = {.confirmed = check.confirmed,
           .refuted_at = spread,
           .refutations = check.refutations,
           .index = index.value_or(-1),
           .origin = state.centre,
           .predicted_changes = model.slopes().transpose() * offset,
           .claimed_noise = claimed,
           .known_errors = model.known_errors()};
  return index.has_value();
}

void judge_noise_check(const Observations& seen, State& state) {
  NoiseCheck& check = state.noise_check;
  if (check.index < 0 || seen.is_pending(check.index)) return;
  if (seen.has_succeeded(check.index) && seen.has_succeeded(check.origin)) {
    const Eigen::ArrayXd changes = seen.outputs(check.index) - seen.outputs(check.origin);
    const Eigen::ArrayXd misses = (changes - check.predicted_changes.array()).abs();
    const Eigen::ArrayXd claimed = check.claimed_noise;
    // Real noise stays below this share of its size once in sixty checks. An output that did not
    // move at all was rounded, or is printed with too few digits to tell.
    const auto shows = misses > 0.03 * claimed ||
                       (changes == 0.0 &&
                        (check.known_errors.array() > 0.01 * claimed ||
                         check.predicted_changes.array().abs() > 4.0 * check.known_errors.array()));
    check.confirmed = check.confirmed.cwiseMax(shows.select(claimed, 0.0).matrix());
    const bool is_refuted = (claimed > 0.0 && shows).count() == 0;
    if (is_refuted && check.refuted_at < kWidestJump && ++check.refutations >= kRefutationsForJumps)
      state.has_jumps = true;
  } else {
    check.refuted_at = kInfinity;
  }
  check.index = -1;
}

}  // namespace sextant::sqpdfo
