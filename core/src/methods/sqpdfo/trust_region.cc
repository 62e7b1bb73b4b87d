#include "core/src/methods/sqpdfo/trust_region.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/noise_check.h"
#include "core/src/problem/guessed_units.h"
#include "core/src/problem/output_kinds.h"

namespace sextant::sqpdfo {
namespace {

/// Thresholds on the ratio of the actual to the predicted reduction, as usual in trust-region
/// methods.
constexpr double kPoorRatio = 0.1;
constexpr double kGoodRatio = 0.7;
/// A ratio this near to 1 suggests a model that holds much farther.
constexpr double kExactRatio = 0.05;
/// The shape is updated in its logarithm. A rate of 1/4 would even out the curvatures in one round.
/// The cap on a change and the decay keep one bad model from distorting the shape, and hold each
/// axis within a factor of 55.
constexpr double kShapeRate = 0.2;
constexpr double kMostShapeChange = 0.4;
constexpr double kShapeMemory = 0.9;
/// Below this radius, the units are suspect. That of a variable whose size is less than a tenth of
/// it is halved in each round.
constexpr double kShortRadius = 0.02;
constexpr double kSmallSize = 0.1;
constexpr double kUnitFactor = 0.5;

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
/// After a poor step from a badly poised model, the fault may lie with the far points, and the
/// step's result has just corrected the model.
constexpr RadiusRule kAfterPoorModel{0.8, 0.4};
/// After steps that failed or violated a flag. One at a hidden constraint was as likely to fail as
/// not, so it says less.
constexpr RadiusRule kAfterBlockedSteps{0.6, 0.5};
constexpr RadiusRule kAfterBlockedStepsAtBoundary{0.8, 0.8};
/// One such step may be chance.
constexpr int kLeastBlockedSteps = 2;
/// A violation of this many times the first one means divergence: no path to a feasible design
/// leads through it.
constexpr double kDivergenceFactor = 1e3;

double merit_of(const Observations& observations, const State& state, Index i) {
  return state.merit(observations.problem(), observations.outputs(i));
}

void adjust_radius(const PendingStep& step, double reduction, bool is_current, State& state) {
  // Noise is added to both sides, so that a step whose effect it hides counts as fair.
  const double slack = 2.0 * state.merit_noise;
  const double ratio = (reduction + slack) / (step.predicted_reduction + slack);
  if (ratio < kGoodRatio && !is_current) return;
  const RadiusRule rule = std::abs(ratio - 1.0) < kExactRatio ? kAfterExactStep
                          : ratio >= kGoodRatio               ? kAfterGoodStep
                          : ratio >= kPoorRatio               ? kAfterFairStep
                          : step.well_poised                  ? kAfterPoorStep
                                                              : kAfterPoorModel;
  state.radius = rule.apply(state.radius, step.length);
  state.poor_steps = ratio >= kPoorRatio ? 0 : state.poor_steps + 1;
  state.sampling_distance = std::min(state.radius, step.length);
}

/// The ratio test uses one step of the round: that with the largest reduction or, if none achieved
/// any, the shortest.
void apply_ratio_test(const Observations& observations, const std::vector<PendingStep>& finished,
                      State& state) {
  const PendingStep* chosen = nullptr;
  double chosen_reduction = 0.0;
  for (const PendingStep& step : finished) {
    if (!observations.has_succeeded(step.origin) ||
        is_blocked(observations, step.origin, step.index))
      continue;
    const double reduction =
        merit_of(observations, state, step.origin) - merit_of(observations, state, step.index);
    if (chosen == nullptr ||
        (std::max(reduction, chosen_reduction) > 0.0 ? reduction > chosen_reduction
                                                     : step.length < chosen->length)) {
      chosen = &step;
      chosen_reduction = reduction;
    }
  }
  if (chosen != nullptr) {
    state.blocked_steps = 0;
    adjust_radius(*chosen, chosen_reduction, chosen->origin == state.centre, state);
    // The model averages over many points, so it knows better than one noisy value.
    const double slack = 2.0 * state.merit_noise;
    if (chosen->origin == state.centre && chosen->predicted_reduction < slack &&
        chosen_reduction > -slack && observations.is_eligible(chosen->index)) {
      state.centre = chosen->index;
    }
  } else if (!finished.empty() && ++state.blocked_steps >= kLeastBlockedSteps) {
    const PendingStep& step = finished.front();
    const RadiusRule rule =
        step.is_at_hidden_constraint ? kAfterBlockedStepsAtBoundary : kAfterBlockedSteps;
    state.radius = std::min(state.radius, rule.apply(state.radius, step.length));
    state.sampling_distance = std::min(state.sampling_distance, state.radius);
  }
}

/// A better centre refutes the verdict that was being tested, and the search goes on. If a variable
/// had to move by more than a unit to find it, that unit was too small.
void resume_if_refuted(const Observations& observations, State& state) {
  const Probes& probes = state.probes;
  if (probes.origin < 0 || state.centre == probes.origin) return;
  const Vector moves =
      (observations.coordinates(state.centre) - observations.coordinates(probes.origin)).cwiseAbs();
  const double reduction =
      merit_of(observations, state, probes.origin) - merit_of(observations, state, state.centre);
  if (!probes.is_probe(state.centre) && std::abs(reduction) <= probes.least_change) return;
  state.units = state.units.cwiseMax(moves);
  for (const Probe& each : probes.of_variables) {
    if (each.index == state.centre && each.was_unchanged) state.has_jumps = true;
  }
  state.shape.setOnes();
  state.reset_progress(moves.cwiseQuotient(state.units).norm());
}

/// Penalties that are too low let a search trade ever more violation for objective. This takes it
/// back to the best design, with higher penalties.
void undo_divergence(const Observations& observations, State& state) {
  const double violation =
      observations.problem().violations_of(observations.outputs(state.centre)).sum();
  if (violation <= kDivergenceFactor * state.first_violation) return;
  const Index best = observations.best().value();
  if (best == state.centre) return;
  state.centre = best;
  state.penalties *= kDivergenceFactor;
  state.reset_progress(State::initial(observations.problem(), 0).radius);
}

}  // namespace

void update_centre_and_radius(const Observations& observations, State& state) {
  if (state.centre < 0 || !observations.is_eligible(state.centre))
    state.centre = observations.best().value_or(-1);
  const Index origin = state.centre;
  std::vector<PendingStep> finished;
  std::erase_if(state.pending_steps, [&](const PendingStep& step) {
    if (!observations.is_pending(step.index)) finished.push_back(step);
    return !observations.is_pending(step.index);
  });
  if (state.centre < 0) return;
  evaluate_noise_check(observations, state);
  apply_ratio_test(observations, finished, state);

  // Designs are ranked once the first model has set up the merit function.
  if (state.merit_noise == 0.0) return;
  Indices fresh = state.was_pending;
  for (Index i = state.processed_count; i < std::ssize(observations.history()); ++i)
    fresh.push_back(i);
  double least = merit_of(observations, state, state.centre) - state.merit_noise;
  const Probes& probes = state.probes;
  for (const Index i : fresh) {
    // A probe that achieves next to nothing is not worth new models.
    const double margin = probes.is_probe(i) ? probes.least_change : 0.0;
    if (!observations.is_eligible(i) ||
        std::pair(violated_flags(observations, i), merit_of(observations, state, i) + margin) >=
            std::pair(violated_flags(observations, state.centre), least))
      continue;
    least = merit_of(observations, state, i);
    state.centre = i;
  }
  if (merit_of(observations, state, origin) - least > 4.0 * state.merit_noise)
    state.rounds_below_noise = 0;
  resume_if_refuted(observations, state);
  undo_divergence(observations, state);
  state.processed_count = std::ssize(observations.history());
  state.was_pending = observations.pending();
}

void shrink_units(const TrialStep& trial, State& state) {
  if (!trial.model.form_of(0).is_squares || state.radius > kShortRadius ||
      !trial.reaches(state.radius))
    return;
  const ReducedProblem& problem = trial.observations.problem();
  const Point& point = trial.observations.history()[trial.centre].point;
  Vector factors = Vector::Ones(problem.dimension());
  for (Index k = 0; k < factors.size(); ++k) {
    const double size = std::abs(point[problem.space.variable_of(k)]) /
                        problem.space.unit_at(k, point) / state.units[k];
    // A variable within a step of 0 may be on its way through it.
    if (has_guessed_unit(problem.variable(k)) && size > state.radius * state.shape[k] &&
        size < kSmallSize)
      factors[k] = kUnitFactor;
  }
  const double mean = std::exp(factors.array().log().mean());
  state.units.array() *= factors.array();
  state.shape.array() *= mean / factors.array();
  state.radius /= mean;
  state.sampling_distance /= mean;
  for (PendingStep& step : state.pending_steps) step.length /= mean;
}

void update_shape(const OutputModels& models, const Vector& weights, State& state) {
  const Vector variances = models.curvature_variances(weights);
  if (models.sample().contrast_count() == 0 || !(variances.maxCoeff() > 0.0) ||
      !variances.allFinite())
    return;
  // The floor stands in for the variables in which nothing curves.
  const Eigen::ArrayXd logs = (variances.array() + 1e-6 * variances.maxCoeff()).log();
  const Eigen::ArrayXd change =
      (kShapeRate * (logs - logs.mean())).max(-kMostShapeChange).min(kMostShapeChange);
  const Eigen::ArrayXd shape = kShapeMemory * state.shape.array().log() - change;
  state.shape = (shape - shape.mean()).exp();
}

}  // namespace sextant::sqpdfo
