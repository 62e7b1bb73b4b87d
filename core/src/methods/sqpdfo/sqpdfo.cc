#include "core/src/methods/sqpdfo/sqpdfo.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/cache_refresh.h"
#include "core/src/methods/sqpdfo/initial_sample.h"
#include "core/src/methods/sqpdfo/jacobian_points.h"
#include "core/src/methods/sqpdfo/noise_check.h"
#include "core/src/methods/sqpdfo/penalties.h"
#include "core/src/methods/sqpdfo/poll.h"
#include "core/src/methods/sqpdfo/probes.h"
#include "core/src/methods/sqpdfo/restarts.h"
#include "core/src/methods/sqpdfo/round_builder.h"
#include "core/src/methods/sqpdfo/trust_region.h"
#include "core/src/model/local_model.h"
#include "core/src/problem/checkpoint.h"
#include "core/src/problem/method_definition.h"
#include "core/src/problem/text.h"

namespace sextant::sqpdfo {
namespace {

/// After so many poor steps in a row, the models are first improved at the present discrete values.
constexpr int kMostPoorDiscreteSteps = 3;
/// In radii. Along a curved limit, the next feasible values that are better may be several steps
/// away.
constexpr double kReachOfAlternatives = 2.5;

std::string describe(const TrialStep& trial, const State& state) {
  const auto item = [](const char* name, double value) { return name + number_text(value, 2); };
  return "objective " + number_text(trial.outputs[0], 10) +
         item(" violation ", trial.observations.problem().violations_of(trial.outputs).sum()) +
         item(" radius ", state.radius) + item(" length ", trial.step.offset.norm()) +
         item(" reduction ", trial.predicted_reduction) +
         item(" potential ", trial.gradient_error.potential_reduction) +
         item(" noise ", state.merit_noise) + item(" criticality ", trial.criticality) +
         item("+-", trial.gradient_error.standard_error / trial.rate) +
         (state.has_jumps ? " jumps" : "") +
         (trial.is_at_hidden_constraint ? item(" boundary ", trial.sampled_reduction) : "") + ":";
}

/// Returns true while simulations are needed to verify a termination. Once they are done, it
/// updates the termination by what they showed.
bool is_being_verified(Termination& termination, const TrialStep& trial, const Scope& scope,
                       RoundBuilder& round, State& state, Batch& batch) {
  // What is running may yet change the centre.
  if (!termination.needs_verification || !trial.observations.pending().empty()) return false;
  if (state.probes.origin < 0 && round.add_interaction_point()) return true;
  // A restart is a harder test than any probe.
  if (scope.own == nullptr && is_restart_due(termination, state)) return false;
  if (add_probes(trial, state, batch) || add_jacobian_points(trial, state, batch)) return true;
  termination = after_probes(termination, trial, state);
  return false;
}

/// Adds the steps to other discrete values that promise more than the trial step, which keeps them.
/// They get half of a round, and the rest improves the models. Returns whether there are any.
bool add_discrete_steps(const TrialStep& trial, const Scope& scope, RoundBuilder& round,
                        State& state, const Batch& batch) {
  if (!scope.is_excluded || state.poor_steps >= kMostPoorDiscreteSteps) return false;
  const DiscreteSubproblem subproblem(trial, state.radius, scope.is_excluded);
  const double limit = subproblem.merit_of(trial.step) - state.merit_noise -
                       scope.negligible_reduction.value_or(0.0);
  bool has_added = false;
  for (const DiscreteStep& each : subproblem.best_steps((batch.room() + 1) / 2, limit)) {
    if (!has_added) update_penalties(trial.local, each.step, state);
    has_added = round.add_step(each.step) || has_added;
  }
  return has_added;
}

}  // namespace

Sqpdfo::Sqpdfo(const Problem& problem, const Settings& settings, const WarmStart& warm_start)
    : problem_(problem, settings),
      prior_(prior_from(warm_start, problem_)),
      label_("sqpdfo 3 " + std::to_string(problem_.fingerprint())) {}

State Sqpdfo::initial_state() const {
  State state = State::initial(problem_, 0);
  state.penalties = prior_.multipliers.cwiseAbs();
  return state;
}

Proposal Sqpdfo::propose(History history, std::string_view checkpoint, int wanted) const {
  const std::optional<State> stored = read_checkpoint<State>(label_, checkpoint);
  State state = stored && stored->fits(problem_, history) ? *stored : initial_state();
  Proposal proposal = advance(history, wanted, {}, state);
  proposal.checkpoint = write_checkpoint(label_, state);
  return proposal;
}

Proposal Sqpdfo::advance(History history, int wanted, const Scope& scope, State& state) const {
  std::optional<Proposal> proposal = propose_for_units(history, wanted, scope, state);
  while (!proposal) proposal = propose_for_search(history, wanted, scope, state);
  refresh_neighbour_cache(problem_, history, state);
  return std::move(*proposal);
}

/// Returns a proposal only if correcting the units needs designs that the initial stencil does not
/// have.
std::optional<Proposal> Sqpdfo::propose_for_units(History history, int wanted, const Scope& scope,
                                                  State& state) const {
  if (state.are_units_final) return std::nullopt;
  Observations observations(problem_, history, 0, {}, state.outliers);
  if (scope.own != nullptr) observations.restrict_to(*scope.own);
  // Everything else has failed, so the first round's exploration points are needed after all.
  if (observations.succeeded().empty() && observations.pending().empty()) state.outliers.clear();
  Batch batch(observations, wanted);
  update_centre_and_radius(observations, state);
  if (state.centre < 0 || termination_without_model(observations, state) ||
      !update_units(observations, state, batch))
    return std::nullopt;
  return Proposal{.points = batch.points(), .trace = "units"};
}

/// None if the search has to be taken up again from another design, which happens once at most.
std::optional<Proposal> Sqpdfo::propose_for_search(History history, int wanted, const Scope& scope,
                                                   State& state) const {
  Observations observations(problem_, history, state.first, state.neighbours, state.outliers);
  if (scope.own != nullptr) observations.restrict_to(*scope.own);
  Batch batch(observations, wanted);
  Proposal proposal;
  const std::optional<Termination> termination =
      iterate_safely(observations, scope, state, batch, proposal.trace);
  if (termination && scope.own != nullptr) {
    if (observations.pending().empty() && batch.empty()) proposal.stop = termination->stop;
  } else if (termination && count_pending(history) == 0 &&
             !restart(observations, *termination, state, batch)) {
    if (return_to_best(observations, *termination, state)) return std::nullopt;
    proposal.stop = termination->stop;
  }
  proposal.points = batch.points();
  return proposal;
}

/// One iteration of the method: it ends the search, or adds designs to the batch.
std::optional<Termination> Sqpdfo::iterate(const Observations& observations, const Scope& scope,
                                           State& state, Batch& batch, std::string& trace) const {
  Random random(problem_.settings.seed, observations.history().size());
  update_centre_and_radius(observations, state);
  if (auto termination = termination_without_model(observations, state)) return termination;

  trace = "poll";
  if (continue_poll(observations, state, batch)) return std::nullopt;

  const LocalFrame frame =
      state.frame_at(state.centre < 0 ? Vector() : observations.coordinates(state.centre));
  const std::optional<Surrogate> model =
      is_initial_sample_incomplete(observations, state)
          ? std::nullopt
          : fit_surrogate(observations, state.centre, frame, suspects_noise(state),
                          prior_.hessians);
  if (!model) {
    trace = "initial-sample";
    add_initial_sample(observations, state, random, batch);
    return std::nullopt;
  }

  const TrialStep trial(observations, frame, *model, state, random);
  if (std::max(trial.predicted_reduction, trial.sampled_reduction) <= state.merit_noise)
    ++state.rounds_below_noise;
  trace = describe(trial, state);
  RoundBuilder round(trial, state, batch, random);
  std::optional<Termination> termination = termination_of(trial, state);
  if (add_discrete_steps(trial, scope, round, state, batch)) {
    trace += " discrete";
    termination.reset();
  } else if (is_pause_due(trial, state, scope) || (termination && scope.negligible_reduction)) {
    return Termination{};
  }
  if (termination && is_being_verified(*termination, trial, scope, round, state, batch)) {
    trace += " probe";
    return std::nullopt;
  }
  while (!scope.negligible_reduction && is_poll_due(trial, termination, state)) {
    trace += " poll " + number_text(state.poll.size, 2);
    begin_poll(trial, state);
    if (continue_poll(observations, state, batch)) return std::nullopt;
  }
  if (termination) return termination;
  trace += round.fill();
  update_shape(model->outputs(), trial.output_weights, state);
  shrink_units(trial, state);
  return std::nullopt;
}

std::optional<Termination> Sqpdfo::iterate_safely(const Observations& observations,
                                                  const Scope& scope, State& state, Batch& batch,
                                                  std::string& trace) const {
  try {
    std::optional<Termination> termination = iterate(observations, scope, state, batch, trace);
    return termination || !batch.empty() || !observations.pending().empty()
               ? termination
               : stalled("no new design is left to try");
  } catch (const NumericalBreakdown&) {
    Termination termination = stalled("no model fits the outputs");
    return batch.empty() ? std::optional(termination) : std::nullopt;
  }
}

std::vector<DiscreteStep> Sqpdfo::discrete_alternatives(History history, State state,
                                                        const Exclusion& is_excluded, Index others,
                                                        double merit_limit) const {
  const Observations observations(problem_, history, 0, {}, state.outliers);
  const LocalFrame frame = state.frame_at(observations.coordinates(state.centre));
  const std::optional<Surrogate> model =
      fit_surrogate(observations, state.centre, frame, suspects_noise(state), prior_.hessians);
  if (!model) return {};
  Random random(problem_.settings.seed, history.size());
  const TrialStep trial(observations, frame, *model, state, random);
  const DiscreteSubproblem subproblem(trial, state.radius, is_excluded);
  std::vector<DiscreteStep> steps = subproblem.neighbours();
  std::ranges::move(subproblem.best_steps(others, merit_limit, kReachOfAlternatives),
                    std::back_inserter(steps));
  std::ranges::stable_sort(steps, {}, &DiscreteStep::merit);
  return steps;
}

std::vector<MethodDefinition> definitions() {
  const auto make = [](const Problem& problem, const Settings& settings,
                       const WarmStart& warm_start) {
    return std::make_unique<Sqpdfo>(problem, settings, warm_start);
  };
  return {{.name = "sqpdfo", .make = make}};
}

}  // namespace sextant::sqpdfo
