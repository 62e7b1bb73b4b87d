#include "core/src/methods/sqpdfo/noise_check.h"

#include <algorithm>

#include "core/src/model/sampling_region.h"

namespace sextant::sqpdfo {
namespace {

/// Models that fit badly within this many units, although there is no noise, have met a jump or a
/// kink. It takes two such findings, since one may come from a tight curve.
constexpr double kWidestJump = 0.03;
constexpr int kRefutationsForJumps = 2;
/// The share of the estimated noise that the slopes explain at a check. Among many raw outputs, one
/// may be near a pole and far steeper than its model, so the check of a formula goes nearer.
constexpr double kCheckShare = 1e-3;
constexpr double kCheckShareOfFormula = 1e-5;

}  // namespace

bool suspects_noise(const State& state) {
  const bool does_badly = state.poor_steps > 0 || state.geometry_rounds > state.shape.size();
  return state.has_jumps || !state.noise_check.confirmed.isZero(0.0) ||
         (does_badly && state.sampling_distance < 0.01 * state.noise_check.refuted_at);
}

bool add_noise_check(const TrialStep& trial, State& state, Batch& batch, Random& random) {
  NoiseCheck& check = state.noise_check;
  const Surrogate& model = trial.model;
  const Vector accepted = check.most_accepted().cwiseMax(2.0 * model.known_errors());
  const Vector estimated = (model.noise().array() > accepted.array()).select(model.noise(), 0.0);
  const bool matters = trial.error_weights.cwiseProduct(estimated).norm() >
                       0.1 * std::max(0.0, trial.predicted_reduction);
  if (check.index >= 0 || !matters ||
      (state.has_jumps && model.sample().spread() > 0.1 * check.refuted_at))
    return false;

  // The check goes so near that the model's slopes, however wrong they are, explain far less than
  // the estimated noise.
  const double spread = model.sample().spread();
  double distance = spread;
  for (Index j = 0; j < estimated.size(); ++j) {
    if (estimated[j] == 0.0) continue;
    const double steepest = model.slopes().col(j).norm() + spread * model.hessian_of(j).norm();
    distance = std::min(distance, estimated[j] / steepest);
  }
  const double share = model.composition() ? kCheckShareOfFormula : kCheckShare;
  // It goes no farther along the trust region's long axes than along its short ones, since the
  // model may have missed the slopes there.
  const Vector shares = state.shape.minCoeff() * state.shape.cwiseInverse();
  const Vector offset = project(shares.cwiseProduct(offset_in_all_variables(
                                    trial.local.rows, std::max(share * distance, 1e-12), random)),
                                trial.local.rows)
                            .x;
  const std::optional<Index> index = batch.add(trial.frame.coordinates(offset));
  check = {.confirmed = check.confirmed,
           .refuted_at = spread,
           .refutations = check.refutations,
           .index = index.value_or(-1),
           .origin = state.centre,
           .predicted_changes = model.slopes().transpose() * offset,
           .estimated_noise = estimated,
           .known_errors = model.known_errors()};
  return index.has_value();
}

void evaluate_noise_check(const Observations& observations, State& state) {
  NoiseCheck& check = state.noise_check;
  if (check.index < 0 || observations.is_pending(check.index)) return;
  if (observations.has_succeeded(check.index) && observations.has_succeeded(check.origin)) {
    const Eigen::ArrayXd changes =
        observations.outputs(check.index) - observations.outputs(check.origin);
    const Eigen::ArrayXd residuals = (changes - check.predicted_changes.array()).abs();
    const Eigen::ArrayXd estimated = check.estimated_noise;
    // Real noise stays below this share of its size once in sixty checks. An output that did not
    // move at all was rounded, or is printed with too few digits to tell.
    const auto is_confirmed = residuals > 0.03 * estimated ||
                              (changes == 0.0 && (check.known_errors.array() > 0.01 * estimated ||
                                                  check.predicted_changes.array().abs() >
                                                      4.0 * check.known_errors.array()));
    check.confirmed = check.confirmed.cwiseMax(is_confirmed.select(estimated, 0.0).matrix());
    const bool is_refuted = (estimated > 0.0 && is_confirmed).count() == 0;
    if (is_refuted && check.refuted_at < kWidestJump && ++check.refutations >= kRefutationsForJumps)
      state.has_jumps = true;
  } else {
    check.refuted_at = kInfinity;
  }
  check.index = -1;
}

}  // namespace sextant::sqpdfo
