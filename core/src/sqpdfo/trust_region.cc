#include "core/src/sqpdfo/trust_region.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/failure_wall.h"
#include "core/src/tune.h"

namespace sextant::sqpdfo {
namespace {

double merit_of(const Observations& seen, const State& state, Index i) {
  return state.merit(seen.problem(), seen.outputs(i));
}

void adjust_radius(const Trial& trial, double gain, bool is_current, State& state) {
  // Noise is added to both sides, so that a step whose effect it hides counts as fair.
  const double slack = 2.0 * state.merit_noise;
  const double ratio = (gain + slack) / (trial.predicted_gain + slack);
  if (ratio >= TUNE(good, 0.7)) {
    const double growth = std::abs(ratio - 1.0) < TUNE(exact, 0.05) ? TUNE(grow2, 4.0) : TUNE(grow, 2.0);
    state.radius = std::max(TUNE(keep, 0.7) * state.radius, growth * trial.length);
  } else if (!is_current) {
    return;
  } else if (ratio >= TUNE(poor, 0.1)) {
    state.radius = std::max(TUNE(keep_fair, 0.5) * state.radius, TUNE(fair, 1.0) * trial.length);
  } else if (trial.well_poised) {
    state.radius = std::max(TUNE(keep_poor, 0.1) * state.radius, TUNE(shrink, 0.5) * trial.length);
  } else {
    state.radius = std::max(TUNE(keep_unsure, 0.4) * state.radius, TUNE(shrink_unsure, 0.8) * trial.length);
  }
  state.poor_steps = ratio >= TUNE(poor, 0.1) ? 0 : state.poor_steps + 1;
  state.resolution = std::min(state.radius, trial.length);
}

/// The trial of least merit speaks for its round; if none gained, the shortest does.
void judge(const Observations& seen, const std::vector<Trial>& finished, State& state) {
  const Trial* speaker = nullptr;
  double speaker_gain = 0.0;
  for (const Trial& trial : finished) {
    if (!seen.has_succeeded(trial.index) || !seen.has_succeeded(trial.origin)) continue;
    const double gain = merit_of(seen, state, trial.origin) - merit_of(seen, state, trial.index);
    if (speaker == nullptr ||
        (std::max(gain, speaker_gain) > 0.0 ? gain > speaker_gain : trial.length < speaker->length)) {
      speaker = &trial;
      speaker_gain = gain;
    }
  }
  if (speaker != nullptr) {
    adjust_radius(*speaker, speaker_gain, speaker->origin == state.centre, state);
    // The model averages over many points, so it knows better than one noisy value.
    const double slack = 2.0 * state.merit_noise;
    if (speaker->origin == state.centre && speaker->predicted_gain < slack && speaker_gain > -slack &&
        seen.is_candidate(speaker->index)) {
      state.centre = speaker->index;
    }
  } else if (!finished.empty() && failures_in_a_row(seen) >= 2) {
    state.radius = std::min(state.radius, std::max(0.1 * state.radius, TUNE(shrink_fail, 0.6) * finished.front().length));
    state.resolution = std::min(state.resolution, state.radius);
  }
}

void judge_noise_check(const Observations& seen, NoiseCheck& check) {
  if (check.index < 0 || seen.is_pending(check.index)) return;
  if (seen.has_succeeded(check.index) && seen.has_succeeded(check.origin)) {
    const Eigen::ArrayXd changes = seen.outputs(check.index) - seen.outputs(check.origin);
    const Eigen::ArrayXd misses = (changes - check.predicted_changes.array()).abs();
    // Real noise stays below this share of its size once in sixty checks. An output that did not
    // move at all was rounded.
    const auto shows = misses > 0.03 * check.claimed_noise.array() || changes == 0.0;
    check.confirmed = (check.claimed_noise.array() > 0.0 && shows).any();
  } else {
    check.refuted_at = kInfinity;
  }
  check.index = -1;
}

}  // namespace

void take_in_results(const Observations& seen, State& state) {
  if (state.centre < 0 || !seen.is_candidate(state.centre)) state.centre = seen.best().value_or(-1);
  const Index origin = state.centre;
  std::vector<Trial> finished;
  std::erase_if(state.trials, [&](const Trial& trial) {
    if (!seen.is_pending(trial.index)) finished.push_back(trial);
    return !seen.is_pending(trial.index);
  });
  if (state.centre < 0) return;
  judge_noise_check(seen, state.noise_check);
  judge(seen, finished, state);

  // Points are ranked once the first model has given the constraints their weights.
  if (!(state.weights.array() > 0.0).all() || (state.merit_noise == 0.0 && !TUNE(greedy, 0))) return;
  Indices fresh = state.awaited;
  for (Index i = state.known; i < std::ssize(seen.history()); ++i) fresh.push_back(i);
  double least = merit_of(seen, state, state.centre) - TUNE(move_noise, 1.0) * state.merit_noise;
  for (const Index i : fresh) {
    if (!seen.has_succeeded(i) || merit_of(seen, state, i) >= least || !seen.is_candidate(i)) continue;
    least = merit_of(seen, state, i);
    state.centre = i;
  }
  if (merit_of(seen, state, origin) - least > 4.0 * state.merit_noise) state.idle_rounds = 0;
  state.known = std::ssize(seen.history());
  state.awaited = seen.pending();
}

void reshape(const Surrogate& surrogate, const Vector& weights, State& state) {
  const Vector bending = surrogate.bending(weights);
  if (surrogate.sample().contrast_count() == 0 || !(bending.maxCoeff() > 0.0) || !bending.allFinite()) return;
  const Eigen::ArrayXd logs = (bending.array() + TUNE(bend_floor, 1e-6) * bending.maxCoeff()).log();
  const double most = TUNE(shape_most, 0.4);
  Eigen::ArrayXd shape = (1.0 - TUNE(shape_back, 0.1)) * state.shape.array().log() - (TUNE(shape_rate, 0.2) * (logs - logs.mean())).max(-most).min(most);
  shape -= shape.mean();
  const double widest = TUNE(shape_wide, 4.0);
  state.shape = shape.max(-widest).min(widest).exp();
}

}  // namespace sextant::sqpdfo
