#include "core/src/methods/sqpdfo/trust_region.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/noise_check.h"
#include "core/src/problem/output_kinds.h"

namespace sextant::sqpdfo {
namespace {

/// Ratios of true to predicted gain, as usual in trust-region methods.
constexpr double kPoorRatio = 0.1;
constexpr double kGoodRatio = 0.7;
/// A ratio this near to 1 suggests a model that holds much farther.
constexpr double kExactRatio = 0.05;
/// The shape changes in its logarithm. A rate of 1/4 would even out the bending at once; the cap
/// and the fading keep one bad model from distorting it, and hold each axis within a factor of 55.
constexpr double kShapeRate = 0.2;
constexpr double kMostShapeChange = 0.4;
constexpr double kShapeMemory = 0.9;

/// The new radius follows the step's length, but one short step does not collapse it.
struct RadiusRule {
  double of_length;
  double least_of_radius;

  [[nodiscard]] constexpr double apply(double radius, double length) const {
    return std::max(of_length * length, least_of_radius * radius);
  }
};

constexpr RadiusRule kAfterExactStep{4.0, 0.7};
constexpr RadiusRule kAfterGoodStep{2.0, 0.7};
constexpr RadiusRule kAfterFairStep{1.0, 0.5};
constexpr RadiusRule kAfterPoorStep{0.5, 0.1};
/// The fault may lie with far points, and the trial has just corrected the model.
constexpr RadiusRule kAfterPoorModel{0.8, 0.4};
/// Steps that failed or violated a flag. One on an edge was an even bet, and says less.
constexpr RadiusRule kAfterBlockedSteps{0.6, 0.5};
constexpr RadiusRule kAfterBlockedStepsOnEdge{0.8, 0.8};
/// One such step may be chance.
constexpr int kLeastBlockedSteps = 2;
/// No way to a feasible design leads through a violation so many times the first.
constexpr double kRunawayFactor = 1e3;

double merit_of(const Observations& seen, const State& state, Index i) {
  return state.merit(seen.problem(), seen.outputs(i));
}

void adjust_radius(const Trial& trial, double gain, bool is_current, State& state) {
  // Noise is added to both sides, so that a step whose effect it hides counts as fair.
  const double slack = 2.0 * state.merit_noise;
  const double ratio = (gain + slack) / (trial.predicted_gain + slack);
  if (ratio < kGoodRatio && !is_current) return;
  const RadiusRule rule = std::abs(ratio - 1.0) < kExactRatio ? kAfterExactStep
                          : ratio >= kGoodRatio               ? kAfterGoodStep
                          : ratio >= kPoorRatio               ? kAfterFairStep
                          : trial.well_poised                 ? kAfterPoorStep
                                                              : kAfterPoorModel;
  state.radius = rule.apply(state.radius, trial.length);
  state.poor_steps = ratio >= kPoorRatio ? 0 : state.poor_steps + 1;
  state.resolution = std::min(state.radius, trial.length);
}

/// The trial of least merit speaks for its round; if none gained, the shortest does.
void judge(const Observations& seen, const std::vector<Trial>& finished, State& state) {
  const Trial* speaker = nullptr;
  double speaker_gain = 0.0;
  for (const Trial& trial : finished) {
    if (!seen.has_succeeded(trial.origin) || is_blocked(seen, trial.origin, trial.index)) continue;
    const double gain = merit_of(seen, state, trial.origin) - merit_of(seen, state, trial.index);
    if (speaker == nullptr ||
        (std::max(gain, speaker_gain) > 0.0 ? gain > speaker_gain
                                            : trial.length < speaker->length)) {
      speaker = &trial;
      speaker_gain = gain;
    }
  }
  if (speaker != nullptr) {
    state.blocked_steps = 0;
    adjust_radius(*speaker, speaker_gain, speaker->origin == state.centre, state);
    // The model averages over many points, so it knows better than one noisy value.
    const double slack = 2.0 * state.merit_noise;
    if (speaker->origin == state.centre && speaker->predicted_gain < slack &&
        speaker_gain > -slack && seen.is_candidate(speaker->index)) {
      state.centre = speaker->index;
    }
  } else if (!finished.empty() && ++state.blocked_steps >= kLeastBlockedSteps) {
    const Trial& trial = finished.front();
    const RadiusRule rule = trial.is_on_edge ? kAfterBlockedStepsOnEdge : kAfterBlockedSteps;
    state.radius = std::min(state.radius, rule.apply(state.radius, trial.length));
    state.resolution = std::min(state.resolution, state.radius);
  }
}

/// A better centre refutes the verdict that was being tested. A variable that had to move by more
/// than a unit to find it had too small a unit.
void judge_verdict(const Observations& seen, State& state) {
  const Probes& probes = state.probes;
  if (probes.origin < 0 || state.centre == probes.origin) return;
  const Vector moves =
      (seen.coordinates(state.centre) - seen.coordinates(probes.origin)).cwiseAbs();
  const double gain = merit_of(seen, state, probes.origin) - merit_of(seen, state, state.centre);
  if (!probes.is_probe(state.centre) && std::abs(gain) <= probes.least_change) return;
  state.units = state.units.cwiseMax(moves);
  for (const Probe& each : probes.of_variables) {
    if (each.index == state.centre && each.was_unchanged) state.has_jumps = true;
  }
  state.shape.setOnes();
  state.start_afresh(moves.cwiseQuotient(state.units).norm());
}

/// Penalties that are too low let a search trade ever more violation for objective.
void undo_runaway(const Observations& seen, State& state) {
  const double violation = seen.problem().violations_of(seen.outputs(state.centre)).sum();
  if (violation <= kRunawayFactor * state.first_violation) return;
  const Index best = seen.best().value();
  if (best == state.centre) return;
  state.centre = best;
  state.penalties *= kRunawayFactor;
  state.start_afresh(State::initial(seen.problem(), 0).radius);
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
  judge_noise_check(seen, state);
  judge(seen, finished, state);

  // Points are ranked once the first model has set up the merit function.
  if (state.merit_noise == 0.0) return;
  Indices fresh = state.awaited;
  for (Index i = state.known; i < std::ssize(seen.history()); ++i) fresh.push_back(i);
  double least = merit_of(seen, state, state.centre) - state.merit_noise;
  const Probes& probes = state.probes;
  for (const Index i : fresh) {
    // A probe that gains next to nothing is not worth new models.
    const double margin = probes.is_probe(i) ? probes.least_change : 0.0;
    if (!seen.is_candidate(i) ||
        std::pair(violated_flags(seen, i), merit_of(seen, state, i) + margin) >=
            std::pair(violated_flags(seen, state.centre), least))
      continue;
    least = merit_of(seen, state, i);
    state.centre = i;
  }
  if (merit_of(seen, state, origin) - least > 4.0 * state.merit_noise) state.idle_rounds = 0;
  judge_verdict(seen, state);
  undo_runaway(seen, state);
  state.known = std::ssize(seen.history());
  state.awaited = seen.pending();
}

void reshape(const Surrogate& surrogate, const Vector& weights, State& state) {
  const Vector bending = surrogate.bending(weights);
  if (surrogate.sample().contrast_count() == 0 || !(bending.maxCoeff() > 0.0) ||
      !bending.allFinite())
    return;
  // The floor stands for the variables that bend nothing.
  const Eigen::ArrayXd logs = (bending.array() + 1e-6 * bending.maxCoeff()).log();
  const Eigen::ArrayXd change =
      (kShapeRate * (logs - logs.mean())).max(-kMostShapeChange).min(kMostShapeChange);
  const Eigen::ArrayXd shape = kShapeMemory * state.shape.array().log() - change;
  state.shape = (shape - shape.mean()).exp();
}

}  // namespace sextant::sqpdfo
