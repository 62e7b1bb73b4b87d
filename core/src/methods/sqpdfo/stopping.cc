#include "core/src/methods/sqpdfo/stopping.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/explanations.h"
#include "core/src/problem/text.h"

namespace sextant::sqpdfo {
namespace {

/// The model's own estimate of its error is cautious, so it may exceed the tolerance a little.
constexpr double kSlopeErrorInTolerances = 3.0;
/// A small slope may still lead far along a flat valley, so the predicted reduction must be small
/// too.
constexpr double kReductionInTolerances = 0.1;
/// Under noise, one model may predict no reduction by chance, so more rounds than this must agree.
constexpr int kRoundsBelowNoise = 3;
/// A violation is at a local minimum if no step removes more than this share of it.
constexpr double kNegligibleViolationReduction = 1e-4;
/// A minimum of 0 is reached once it lies within this many squared tolerances, in units, or within
/// the noise. The last steps converge fast, so this costs one or two simulations.
/// A fit goes further, since its standard errors are scaled by what is left of the sum.
constexpr double kLengthAtKink = 1e-3;
constexpr double kLengthAtZero = 1e-6;
/// The length in units over which a step that ends at the radius is taken to gain as it does there.
constexpr double kValleyLength = 0.1;
/// On smooth outputs the last steps succeed, and leave a larger radius than this.
constexpr double kCollapsedRadius = 1e-4;
/// Shorter steps are lost in rounding.
constexpr double kLeastRadius = 1e-13;
/// So many units from the start, a meaningful change is lost in rounding.
constexpr double kFarthestCentre = 1e15;

/// A sum of squares or a worst case is often tiny beside its slopes, since its terms cancel. So
/// what is left to gain is also held against its value. The share for squares is the tolerance
/// squared, since the variables are then right to about the tolerance.
bool is_formula_resolved(const TrialStep& trial, const State& state) {
  const Node form = trial.model.form_of(0);
  if (!form.is_squares && !form.has_norm && !form.has_kink) return true;
  const double tolerance = trial.observations.problem().settings.tolerance;
  const double size = tolerance * std::abs(trial.outputs[0]);
  const double length = square(tolerance) * (form.has_kink ? kLengthAtKink : kLengthAtZero);
  const double at_zero = state.merit_noise + length * trial.slope +
                         square(length) * trial.gradient_error.most_curvature;
  // A short radius hides how far a flat valley goes on.
  const double share = !form.has_kink && trial.reaches(state.radius)
                           ? std::min(1.0, state.radius / kValleyLength)
                           : 1.0;
  return trial.predicted_reduction <=
             share * (form.has_kink ? kReductionInTolerances : tolerance) * size + at_zero &&
         trial.gradient_error.potential_reduction <=
             share * kReductionInTolerances * size + at_zero;
}

bool is_first_order_optimal(const TrialStep& trial, const State& state) {
  const double tolerance = trial.observations.problem().settings.tolerance;
  // A step that ends at the trust region's boundary has found no minimum. Its reduction is then
  // also held against the objective's size, because one outlier can inflate the rate.
  const double negligible = tolerance * std::abs(trial.outputs[0]) + state.merit_noise;
  if (trial.reaches(state.radius) && trial.predicted_reduction > negligible) return false;
  return trial.is_feasible && trial.criticality <= tolerance && is_formula_resolved(trial, state) &&
         trial.gradient_error.standard_error <= kSlopeErrorInTolerances * tolerance * trial.rate &&
         trial.predicted_reduction <= kReductionInTolerances * tolerance * trial.rate;
}

bool is_stalled_at_hidden_constraint(const TrialStep& trial) {
  const double tolerance = trial.observations.problem().settings.tolerance;
  const double enough = std::max(tolerance * trial.rate, trial.model.noise()[0]);
  return trial.is_feasible && trial.is_at_hidden_constraint &&
         std::max(trial.predicted_reduction, trial.sampled_reduction) +
                 trial.gradient_error.potential_reduction <=
             kReductionInTolerances * enough;
}

bool is_at_noise_floor(const TrialStep& trial, const State& state) {
  const bool is_noisy = !trial.model.noise().isZero(0.0);
  // Rounding alone cannot hide a gradient of this size, so a step that achieves nothing there is a
  // stall.
  if (!is_noisy && trial.criticality > 1e-2) return false;
  return trial.is_feasible && trial.predicted_reduction <= state.merit_noise &&
         trial.gradient_error.potential_reduction <= state.merit_noise &&
         state.rounds_below_noise > (is_noisy ? kRoundsBelowNoise : 0);
}

bool is_locally_infeasible(const TrialStep& trial, const State& state) {
  if (trial.is_feasible || !trial.step.is_violation_minimal) return false;
  const Vector violations = trial.observations.problem().violations_of(trial.outputs);
  const double left = state.weights.dot(trial.local.violations_of(trial.step.values));
  return left >= (1.0 - kNegligibleViolationReduction) * state.weights.dot(violations) &&
         trial.predicted_reduction + trial.gradient_error.potential_reduction <=
             kNegligibleViolationReduction * state.penalties.dot(violations) + state.merit_noise;
}

}  // namespace

Termination stalled(const std::string& cause) {
  return {.stop = {StopReason::kStalled,
                   "The search stalled: " + cause +
                       ". The outputs may have jumps, kinks or noise, and a better design may "
                       "exist."},
          .allows_restart = true,
          .allows_poll = true};
}

Termination after_probes(Termination termination, const TrialStep& trial, State& state) {
  const ReducedProblem& problem = trial.observations.problem();
  std::vector<std::string> stepped;
  for (Index k = 0; k < problem.dimension(); ++k) {
    if (state.probes.of_variables[k].acts_in_steps) stepped.push_back(problem.variable(k).name);
  }
  if (!stepped.empty()) {
    state.has_jumps = true;
    return {.stop = {StopReason::kStalled,
                     "The outputs change only in steps with " + list_text(stepped) +
                         ". No design that was tried around the best one is better, but no optimum "
                         "is claimed."},
            .allows_poll = true};
  }
  // At a kink, the models take a collapsed trust region for a minimum of great curvature.
  if (state.has_jumps && (state.poll.successes > 0 || state.radius < kCollapsedRadius)) {
    return {
        .stop = {StopReason::kStalled,
                 "The outputs have jumps or kinks. No design that was tried around the best one is "
                 "better, but one may lie beyond a jump or along a kink."},
        .allows_poll = true};
  }
  return termination;
}

std::optional<Termination> termination_without_model(const Observations& observations,
                                                     const State& state) {
  const ReducedProblem& problem = observations.problem();
  if (state.centre < 0 && state.first > 0 &&
      std::ssize(observations.failed()) >= kFailuresInARowLimit)
    return stalled("the simulation fails wherever a new search begins");
  if (state.centre < 0 || (problem.stated.has_objective && problem.dimension() > 0))
    return std::nullopt;
  const bool is_feasible =
      problem.standing_of(observations.history()[observations.best().value()]).feasible();
  if (problem.dimension() == 0) {
    return Termination{
        {is_feasible ? StopReason::kConverged : StopReason::kInfeasible,
         std::string("The bounds and linear constraints leave one design, which is ") +
             (is_feasible ? "feasible." : "not feasible.")}};
  }
  if (is_feasible) return Termination{{StopReason::kConverged, "A design meets all constraints."}};
  return std::nullopt;
}

std::optional<Termination> termination_of(const TrialStep& trial, const State& state) {
  if (trial.is_feasible && trial.frame.centre.cwiseQuotient(state.units).norm() > kFarthestCentre) {
    return Termination{{StopReason::kStalled,
                        "The objective seems to improve without end. Give the variables bounds."}};
  }
  if (const Indices without_slope = trial.constraints_without_slope(); !without_slope.empty())
    return Termination{.stop = stop_without_slope(trial, without_slope), .allows_poll = true};
  if (is_stalled_at_hidden_constraint(trial))
    return Termination{.stop = stop_at_hidden_constraint(trial), .allows_poll = true};
  if (!trial.is_at_hidden_constraint && is_first_order_optimal(trial, state)) {
    return Termination{
        .stop = {StopReason::kConverged,
                 "The design is feasible, and first-order optimal within the tolerance."},
        .needs_verification = true};
  }
  if (is_locally_infeasible(trial, state)) {
    return Termination{.stop = stop_as_infeasible(trial, state),
                       .needs_verification = true,
                       .allows_restart = true};
  }
  if (!trial.is_at_hidden_constraint && is_at_noise_floor(trial, state)) {
    return Termination{.stop = stop_at_noise_floor(trial, state), .needs_verification = true};
  }
  // Each cap leaves time to renew the model's gradient several times over.
  const Index dimension = state.shape.size();
  if (state.rounds_below_noise > 3 * dimension + 15)
    return stalled("the outputs' errors hide any improvement that the steps make");
  if (state.geometry_rounds > 6 * dimension + 20)
    return stalled("more simulations do not make the models accurate enough for a step");
  if (state.radius < kLeastRadius)
    return stalled("even the shortest steps miss the models' predictions");
  return std::nullopt;
}

}  // namespace sextant::sqpdfo
