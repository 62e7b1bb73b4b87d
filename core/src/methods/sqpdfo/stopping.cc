#include "core/src/methods/sqpdfo/stopping.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/explanations.h"
#include "core/src/problem/text.h"

namespace sextant::sqpdfo {
namespace {

/// The model's own estimate of its error is cautious, so it may exceed the tolerance a little.
constexpr double kSlopeErrorInTolerances = 3.0;
/// A small slope may still lead far along a flat valley, so the gain must be small too.
constexpr double kGainInTolerances = 0.1;
/// Under noise, one model that promises nothing may be chance.
constexpr int kIdleRoundsInNoise = 3;
/// A violation is at a local minimum if no step removes more than this share of it.
constexpr double kNegligibleRelief = 1e-4;
/// On smooth ground the last steps succeed, and leave a larger radius than this.
constexpr double kCollapsedRadius = 1e-4;
/// Shorter steps are lost in rounding.
constexpr double kLeastRadius = 1e-13;
/// So many units from the start, a meaningful change is lost in rounding.
constexpr double kFarthestCentre = 1e15;

bool is_critical(const Outlook& outlook, const State& state) {
  const double tolerance = outlook.seen.problem().settings.tolerance;
  // A step that only the radius ends has found no minimum. Then the rate, which one wild value can
  // blow up, must not make its gain look small.
  const double negligible = tolerance * std::abs(outlook.outputs[0]) + state.merit_noise;
  if (outlook.fills(state.radius) && outlook.gain > negligible) return false;
  return outlook.is_feasible && outlook.criticality <= tolerance &&
         outlook.doubt.slope_error <= kSlopeErrorInTolerances * tolerance * outlook.rate &&
         outlook.gain <= kGainInTolerances * tolerance * outlook.rate;
}

bool is_on_edge(const Outlook& outlook) {
  const double tolerance = outlook.seen.problem().settings.tolerance;
  const double enough = std::max(tolerance * outlook.rate, outlook.model.noise()[0]);
  return outlook.is_feasible && outlook.is_held_by_edge &&
         std::max(outlook.gain, outlook.edge_gain) + outlook.doubt.hidden_gain <=
             kGainInTolerances * enough;
}

bool is_at_noise_floor(const Outlook& outlook, const State& state) {
  const bool is_noisy = !outlook.model.noise().isZero(0.0);
  // Rounding alone cannot hide a gradient of this size; a step that gains nothing there is a stall.
  if (!is_noisy && outlook.criticality > 1e-2) return false;
  return outlook.is_feasible && outlook.gain <= state.merit_noise &&
         outlook.doubt.hidden_gain <= state.merit_noise &&
         state.idle_rounds > (is_noisy ? kIdleRoundsInNoise : 0);
}

bool is_locally_infeasible(const Outlook& outlook, const State& state) {
  if (outlook.is_feasible || !outlook.step.is_cornered) return false;
  const Vector violations = outlook.seen.problem().violations_of(outlook.outputs);
  const double left = state.weights.dot(outlook.local.violations_of(outlook.step.values));
  return left >= (1.0 - kNegligibleRelief) * state.weights.dot(violations) &&
         outlook.gain + outlook.doubt.hidden_gain <=
             kNegligibleRelief * state.penalties.dot(violations) + state.merit_noise;
}

}  // namespace

Ending stalled(const std::string& cause) {
  return {.stop = {StopReason::kStalled,
                   "The search stalled: " + cause +
                       ". The outputs may have jumps, kinks or noise, and a better design may "
                       "exist."},
          .invites_restart = true,
          .invites_poll = true};
}

Ending after_probes(Ending ending, const Outlook& outlook, State& state) {
  const ReducedProblem& problem = outlook.seen.problem();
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
            .invites_poll = true};
  }
  // At a kink, the models take a collapsed trust region for a minimum of great curvature.
  if (state.has_jumps && (state.poll.successes > 0 || state.radius < kCollapsedRadius)) {
    return {
        .stop = {StopReason::kStalled,
                 "The outputs have jumps or kinks. No design that was tried around the best one is "
                 "better, but one may lie beyond a jump or along a kink."},
        .invites_poll = true};
  }
  return ending;
}

std::optional<Ending> plain_ending(const Observations& seen, const State& state) {
  const ReducedProblem& problem = seen.problem();
  if (state.centre < 0 && state.first > 0 && std::ssize(seen.failed()) >= kFailuresInARowLimit)
    return stalled("the simulation fails wherever a new search begins");
  if (state.centre < 0 || (problem.stated.has_objective && problem.dimension() > 0))
    return std::nullopt;
  const bool is_feasible = problem.standing_of(seen.history()[seen.best().value()]).feasible();
  if (problem.dimension() == 0) {
    return Ending{{is_feasible ? StopReason::kConverged : StopReason::kInfeasible,
                   std::string("The bounds and linear constraints leave one design, which is ") +
                       (is_feasible ? "feasible." : "not feasible.")}};
  }
  if (is_feasible) return Ending{{StopReason::kConverged, "A design meets all constraints."}};
  return std::nullopt;
}

std::optional<Ending> ending_of(const Outlook& outlook, const State& state) {
  if (outlook.is_feasible &&
      outlook.frame.centre.cwiseQuotient(state.units).norm() > kFarthestCentre) {
    return Ending{{StopReason::kStalled,
                   "The objective seems to improve without end. Give the variables bounds."}};
  }
  if (const Indices blind = outlook.constraints_without_slope(); !blind.empty())
    return Ending{.stop = stop_without_slope(outlook, blind), .invites_poll = true};
  if (is_on_edge(outlook))
    return Ending{.stop = stop_at_hidden_constraint(outlook), .invites_poll = true};
  if (!outlook.is_held_by_edge && is_critical(outlook, state)) {
    return Ending{.stop = {StopReason::kConverged,
                           "The design is feasible, and first-order optimal within the tolerance."},
                  .trusts_models = true};
  }
  if (is_locally_infeasible(outlook, state)) {
    return Ending{
        .stop = stop_as_infeasible(outlook, state), .trusts_models = true, .invites_restart = true};
  }
  if (!outlook.is_held_by_edge && is_at_noise_floor(outlook, state)) {
    return Ending{.stop = stop_at_noise_floor(outlook, state), .trusts_models = true};
  }
  // Each cap leaves time to renew the model's gradient several times over.
  const Index dimension = state.shape.size();
  if (state.idle_rounds > 3 * dimension + 15)
    return stalled("the outputs' errors hide what steps gain");
  if (state.geometry_rounds > 6 * dimension + 20)
    return stalled("more points do not make the models certain");
  if (state.radius < kLeastRadius)
    return stalled("even the shortest steps miss the models' predictions");
  return std::nullopt;
}

}  // namespace sextant::sqpdfo
