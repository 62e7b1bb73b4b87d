// The default method: trust-region SQP on models that are fitted to the stored evaluations.
#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/noise_check.h"
#include "core/src/methods/sqpdfo/opening.h"
#include "core/src/methods/sqpdfo/poll.h"
#include "core/src/methods/sqpdfo/prior.h"
#include "core/src/methods/sqpdfo/probes.h"
#include "core/src/methods/sqpdfo/restarts.h"
#include "core/src/methods/sqpdfo/round.h"
#include "core/src/methods/sqpdfo/stopping.h"
#include "core/src/methods/sqpdfo/survey.h"
#include "core/src/methods/sqpdfo/trust_region.h"
#include "core/src/model/local_model.h"
#include "core/src/problem/checkpoint.h"
#include "core/src/problem/method_definition.h"
#include "core/src/problem/text.h"

namespace sextant::sqpdfo {
namespace {

std::string describe(const Outlook& outlook, const State& state) {
  const auto item = [](const char* name, double value) { return name + number_text(value, 2); };
  return "objective " + number_text(outlook.outputs[0], 10) +
         item(" violation ", outlook.seen.problem().violations_of(outlook.outputs).sum()) +
         item(" radius ", state.radius) + item(" length ", outlook.step.offset.norm()) +
         item(" gain ", outlook.gain) + item(" hidden ", outlook.doubt.hidden_gain) +
         item(" noise ", state.merit_noise) + item(" criticality ", outlook.criticality) +
         item("+-", outlook.doubt.slope_error / outlook.rate) + (state.has_jumps ? " jumps" : "") +
         (outlook.is_held_by_edge ? item(" edge ", outlook.edge_gain) : "") + ":";
}

/// True while simulations are needed to refute an ending. Then it becomes what they have left of
/// it.
bool is_being_tested(Ending& ending, const Outlook& outlook, Round& round, State& state,
                     Batch& batch) {
  // What is running may yet change the centre.
  if (!ending.trusts_models || !outlook.seen.pending().empty()) return false;
  if (state.probes.origin < 0 && round.add_mixed_probe()) return true;
  // A restart is a harder test than any probe.
  if (is_restart_due(ending, state)) return false;
  if (add_probes(outlook, state, batch)) return true;
  ending = after_probes(ending, outlook, state);
  return false;
}

class Sqpdfo final : public Method {
 public:
  Sqpdfo(const Problem& problem, const Settings& settings, const WarmStart& warm_start)
      : problem_(problem, settings),
        prior_(prior_from(warm_start, problem_)),
        label_("sqpdfo 2 " + std::to_string(problem_.fingerprint())) {}

  [[nodiscard]] Proposal propose(History history, std::string_view checkpoint,
                                 int wanted) const override {
    State state = resume(history, checkpoint);
    std::optional<Proposal> proposal = propose_for_units(history, wanted, state);
    while (!proposal) proposal = propose_for_search(history, wanted, state);
    survey_if_due(problem_, history, state);
    proposal->checkpoint = write_checkpoint(label_, state);
    return std::move(*proposal);
  }

 private:
  /// None unless the units need points that the first stencil does not have.
  std::optional<Proposal> propose_for_units(History history, int wanted, State& state) const {
    if (state.has_learnt_units) return std::nullopt;
    const Observations seen(problem_, history, 0, {}, state.outliers);
    // The first round's scouts are needed after all.
    if (seen.succeeded().empty() && seen.pending().empty()) state.outliers.clear();
    Batch batch(seen, wanted);
    take_in_results(seen, state);
    if (state.centre < 0 || plain_ending(seen, state) || !learn_units(seen, state, batch))
      return std::nullopt;
    return Proposal{.points = batch.points(), .trace = "units"};
  }

  /// None if the search has to be taken up again from another design, which happens once at most.
  std::optional<Proposal> propose_for_search(History history, int wanted, State& state) const {
    const Observations seen(problem_, history, state.first, state.vicinity, state.outliers);
    Batch batch(seen, wanted);
    Proposal proposal;
    const std::optional<Ending> ending = iterate_safely(seen, state, batch, proposal.trace);
    if (ending && count_pending(history) == 0 && !restart(seen, *ending, state, batch)) {
      if (return_to_best(seen, *ending, state)) return std::nullopt;
      proposal.stop = ending->stop;
    }
    proposal.points = batch.points();
    return proposal;
  }

  /// One iteration of the method: it ends the search, or adds points to the batch.
  std::optional<Ending> iterate(const Observations& seen, State& state, Batch& batch,
                                std::string& trace) const {
    Random random(problem_.settings.seed, seen.history().size());
    take_in_results(seen, state);
    if (auto ending = plain_ending(seen, state)) return ending;

    trace = "poll";
    if (continue_poll(seen, state, batch)) return std::nullopt;

    const Frame frame =
        state.frame_at(state.centre < 0 ? Vector() : seen.coordinates(state.centre));
    const std::optional<Surrogate> model =
        is_opening_unfinished(seen, state)
            ? std::nullopt
            : fit_surrogate(seen, state.centre, frame, suspects_noise(state), prior_.hessians);
    if (!model) {
      trace = "opening";
      add_opening(seen, state, random, batch);
      return std::nullopt;
    }

    const Outlook outlook(seen, frame, *model, state, random);
    if (std::max(outlook.gain, outlook.edge_gain) <= state.merit_noise) ++state.idle_rounds;
    trace = describe(outlook, state);
    Round round(outlook, state, batch, random);
    std::optional<Ending> ending = ending_of(outlook, state);
    if (ending && is_being_tested(*ending, outlook, round, state, batch)) {
      trace += " probe";
      return std::nullopt;
    }
    while (is_poll_due(outlook, ending, state)) {
      trace += " poll " + number_text(state.poll.size, 2);
      begin_poll(outlook, state);
      if (continue_poll(seen, state, batch)) return std::nullopt;
    }
    if (ending) return ending;
    trace += round.fill();
    reshape(*model, outlook.importance, state);
    return std::nullopt;
  }

  std::optional<Ending> iterate_safely(const Observations& seen, State& state, Batch& batch,
                                       std::string& trace) const {
    try {
      std::optional<Ending> ending = iterate(seen, state, batch, trace);
      return ending || !batch.empty() || !seen.pending().empty()
                 ? ending
                 : stalled("no new point is left to try");
    } catch (const NumericalBreakdown&) {
      Ending ending = stalled("no model fits the outputs");
      return batch.empty() ? std::optional(ending) : std::nullopt;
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
