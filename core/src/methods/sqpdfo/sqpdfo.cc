// The default method: trust-region SQP on models that are fitted to the stored evaluations.
#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/cache_refresh.h"
#include "core/src/methods/sqpdfo/initial_sample.h"
#include "core/src/methods/sqpdfo/jacobian_points.h"
#include "core/src/methods/sqpdfo/noise_check.h"
#include "core/src/methods/sqpdfo/poll.h"
#include "core/src/methods/sqpdfo/prior.h"
#include "core/src/methods/sqpdfo/probes.h"
#include "core/src/methods/sqpdfo/restarts.h"
#include "core/src/methods/sqpdfo/round_builder.h"
#include "core/src/methods/sqpdfo/stopping.h"
#include "core/src/methods/sqpdfo/trust_region.h"
#include "core/src/model/local_model.h"
#include "core/src/problem/checkpoint.h"
#include "core/src/problem/method_definition.h"
#include "core/src/problem/text.h"

namespace sextant::sqpdfo {
namespace {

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
bool is_being_verified(Termination& termination, const TrialStep& trial, RoundBuilder& round,
                       State& state, Batch& batch) {
  // What is running may yet change the centre.
  if (!termination.needs_verification || !trial.observations.pending().empty()) return false;
  if (state.probes.origin < 0 && round.add_interaction_point()) return true;
  // A restart is a harder test than any probe.
  if (is_restart_due(termination, state)) return false;
  if (add_probes(trial, state, batch) || add_jacobian_points(trial, state, batch)) return true;
  termination = after_probes(termination, trial, state);
  return false;
}

class Sqpdfo final : public Method {
 public:
  Sqpdfo(const Problem& problem, const Settings& settings, const WarmStart& warm_start)
      : problem_(problem, settings),
        prior_(prior_from(warm_start, problem_)),
        label_("sqpdfo 3 " + std::to_string(problem_.fingerprint())) {}

  [[nodiscard]] Proposal propose(History history, std::string_view checkpoint,
                                 int wanted) const override {
    State state = resume(history, checkpoint);
    std::optional<Proposal> proposal = propose_for_units(history, wanted, state);
    while (!proposal) proposal = propose_for_search(history, wanted, state);
    refresh_neighbour_cache(problem_, history, state);
    proposal->checkpoint = write_checkpoint(label_, state);
    return std::move(*proposal);
  }

 private:
  /// Returns a proposal only if correcting the units needs designs that the initial stencil does
  /// not have.
  std::optional<Proposal> propose_for_units(History history, int wanted, State& state) const {
    if (state.are_units_final) return std::nullopt;
    const Observations observations(problem_, history, 0, {}, state.outliers);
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
  std::optional<Proposal> propose_for_search(History history, int wanted, State& state) const {
    const Observations observations(problem_, history, state.first, state.neighbours,
                                    state.outliers);
    Batch batch(observations, wanted);
    Proposal proposal;
    const std::optional<Termination> termination =
        iterate_safely(observations, state, batch, proposal.trace);
    if (termination && count_pending(history) == 0 &&
        !restart(observations, *termination, state, batch)) {
      if (return_to_best(observations, *termination, state)) return std::nullopt;
      proposal.stop = termination->stop;
    }
    proposal.points = batch.points();
    return proposal;
  }

  /// One iteration of the method: it ends the search, or adds designs to the batch.
  std::optional<Termination> iterate(const Observations& observations, State& state, Batch& batch,
                                     std::string& trace) const {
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
    if (termination && is_being_verified(*termination, trial, round, state, batch)) {
      trace += " probe";
      return std::nullopt;
    }
    while (is_poll_due(trial, termination, state)) {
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

  std::optional<Termination> iterate_safely(const Observations& observations, State& state,
                                            Batch& batch, std::string& trace) const {
    try {
      std::optional<Termination> termination = iterate(observations, state, batch, trace);
      return termination || !batch.empty() || !observations.pending().empty()
                 ? termination
                 : stalled("no new design is left to try");
    } catch (const NumericalBreakdown&) {
      Termination termination = stalled("no model fits the outputs");
      return batch.empty() ? std::optional(termination) : std::nullopt;
    }
  }

  [[nodiscard]] State resume(History history, std::string_view checkpoint) const {
    const std::optional<State> stored = read_checkpoint<State>(label_, checkpoint);
    if (stored && stored->fits(problem_, history)) return *stored;
    State state = State::initial(problem_, 0);
    state.penalties = prior_.multipliers.cwiseAbs();
    return state;
  }

  ReducedProblem problem_;
  Prior prior_;
  std::string label_;
};

}  // namespace

std::vector<MethodDefinition> definitions() {
  const auto make = [](const Problem& problem, const Settings& settings,
                       const WarmStart& warm_start) {
    return std::make_unique<Sqpdfo>(problem, settings, warm_start);
  };
  return {{.name = "sqpdfo", .make = make}};
}

}  // namespace sextant::sqpdfo
