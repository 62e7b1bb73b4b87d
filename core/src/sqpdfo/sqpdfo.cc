#include "core/src/sqpdfo/sqpdfo.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/expectations.h"
#include "core/src/model/geometry.h"
#include "core/src/model/local_model.h"
#include "core/src/problem/checkpoint.h"
#include "core/src/problem/text.h"
#include "core/src/sqpdfo/opening.h"
#include "core/src/sqpdfo/round.h"
#include "core/src/sqpdfo/stopping.h"
#include "core/src/sqpdfo/survey.h"
#include "core/src/sqpdfo/trust_region.h"

namespace sextant::sqpdfo {
namespace {

/// A third stall is rarely bad luck.
constexpr int kMostRestarts = 2;
/// In units: far enough for new models to differ.
constexpr double kAnotherPlace = 0.1;

std::string describe(const Outlook& outlook, const State& state) {
  const auto item = [](const char* name, double value) { return name + number_text(value, 2); };
  return "objective " + number_text(outlook.outputs[0], 10) +
         item(" violation ", outlook.seen.problem().violations_of(outlook.outputs).sum()) +
         item(" radius ", state.radius) + item(" length ", outlook.step.offset.norm()) +
         item(" gain ", outlook.gain) + item(" hidden ", outlook.doubt.hidden_gain) +
         item(" noise ", state.merit_noise) + item(" criticality ", outlook.criticality) +
         item("+-", outlook.doubt.slope_error / outlook.rate) +
         (outlook.is_walled ? " at the wall:" : ":");
}

/// Fitting noise doubles the work, so it is tried only where the models have been doing badly, and
/// not again at a scale at which a check has found none.
bool suspects_noise(const State& state) {
  const bool does_badly = state.poor_steps > 0 || state.geometry_rounds > state.shape.size();
  return !state.noise_check.confirmed.isZero(0.0) ||
         (does_badly && state.resolution < 0.01 * state.noise_check.refuted_at);
}

class Sqpdfo final : public Method {
 public:
  Sqpdfo(const Problem& problem, const Settings& settings, const Lesson& lesson)
      : problem_(problem, settings),
        expected_(expectations_from(lesson, problem_)),
        label_("sqpdfo 1 " + std::to_string(problem_.fingerprint())) {}

  [[nodiscard]] Proposal propose(History history, std::string_view checkpoint,
                                 int wanted) const override {
    State state = resume(history, checkpoint);
    Proposal proposal;
    // Every further pass follows a new start, of which there are few.
    while (true) {
      const Observations seen(problem_, history, state.first, state.vicinity);
      Batch batch(seen, wanted);
      const std::optional<Ending> ending = iterate_safely(seen, state, batch, proposal.trace);
      if (ending && !is_anything_pending(history) && !restart(seen, *ending, state, batch)) {
        if (return_to_best(seen, *ending, state)) continue;
        proposal.stop = ending->stop;
      }
      proposal.points = batch.points();
      survey_if_due(problem_, history, state);
      proposal.checkpoint = write_checkpoint(label_, state);
      return proposal;
    }
  }

 private:
  /// One iteration of the method: it ends the search, or adds points to the batch.
  std::optional<Ending> iterate(const Observations& seen, State& state, Batch& batch,
                                std::string& trace) const {
    Random random(problem_.settings.seed, seen.history().size());
    take_in_results(seen, state);
    if (auto ending = plain_ending(seen, state)) return ending;

    const Frame frame{state.centre < 0 ? Vector() : seen.coordinates(state.centre), state.shape};
    const std::optional<Surrogate> model =
        is_opening_unfinished(seen, state)
            ? std::nullopt
            : fit_surrogate(seen, state.centre, frame, suspects_noise(state), expected_.hessians);
    if (!model) {
      trace = "opening";
      add_opening(seen, state, random, batch);
      return std::nullopt;
    }

    const Outlook outlook(seen, frame, *model, state);
    if (outlook.gain <= state.merit_noise) ++state.idle_rounds;
    trace = describe(outlook, state);
    Round round(outlook, state, batch, random);
    if (auto ending = ending_of(outlook, state)) {
      if (!ending->trusts_models || !seen.pending().empty() || !round.add_mixed_probe())
        return ending;
      trace += " probe";
      return std::nullopt;
    }
    trace += round.fill();
    reshape(*model, outlook.importance, state);
    return std::nullopt;
  }

  std::optional<Ending> iterate_safely(const Observations& seen, State& state, Batch& batch,
                                       std::string& trace) const {
    try {
      std::optional<Ending> ending = iterate(seen, state, batch, trace);
      return ending || !batch.empty() ? ending : stalled("no new point is left to try");
    } catch (const NumericalBreakdown&) {
      Ending ending = stalled("no model fits the outputs");
      return batch.empty() ? std::optional(ending) : std::nullopt;
    }
  }

  [[nodiscard]] State resume(History history, std::string_view checkpoint) const {
    const std::optional<State> stored = read_checkpoint<State>(label_, checkpoint);
    if (stored && stored->fits(problem_, history)) return *stored;
    State state = State::initial(problem_, 0);
    state.penalties = expected_.multipliers.cwiseAbs();
    return state;
  }

  [[nodiscard]] static bool is_anything_pending(History history) {
    return std::ranges::count(history, Outcome::kPending, &Evaluation::outcome) > 0;
  }

  /// Searches anew, with new models, from a point near the centre; or from a far one, where the
  /// violation has a local minimum.
  bool restart(const Observations& seen, const Ending& ending, State& state, Batch& batch) const {
    if (!ending.invites_restart || state.restarts >= kMostRestarts || state.centre < 0)
      return false;
    const Index dimension = problem_.dimension();
    Random random(problem_.settings.seed, seen.history().size());
    const bool goes_far = ending.stop.reason == StopReason::kInfeasible;
    const Vector origin = goes_far && state.restarts == 0
                              ? problem_.space.coordinates(problem_.space.start()).value()
                              : seen.coordinates(state.centre);
    const double distance = goes_far ? std::sqrt(dimension) * (1 + state.restarts) : kAnotherPlace;
    const Vector offset = distance * random_direction(dimension, random);
    std::optional<Index> first = batch.add(origin + offset);
    if (!first) first = batch.add(origin - offset);
    if (!first) return false;
    state = state.restarted(problem_, *first);
    return true;
  }

  /// The reason for a stop must be true of the best design. If the search has ended elsewhere, and
  /// markedly worse, it is taken up once more from there.
  bool return_to_best(const Observations& seen, const Ending& ending, State& state) const {
    if (state.has_returned) return false;
    const Observations all(problem_, seen.history());
    const std::optional<Index> best = all.best();
    if (!best) return false;
    const Standing standing = problem_.standing_of(seen.history()[*best]);
    if (state.centre >= 0) {
      const Standing reached = problem_.standing_of(seen.history()[state.centre]);
      const bool is_elsewhere =
          (all.coordinates(*best) - all.coordinates(state.centre)).norm() > kAnotherPlace;
      const bool is_better =
          ending.stop.reason == StopReason::kInfeasible || !reached.feasible() ||
          (is_elsewhere &&
           reached.objective - standing.objective >
               4.0 * state.merit_noise + problem_.settings.tolerance * std::abs(reached.objective));
      if (!standing.feasible() || !is_better) return false;
    }
    state = state.restarted(problem_, 0);
    state.has_returned = true;
    state.centre = *best;
    state.known = std::ssize(seen.history());
    state.radius = state.resolution;
    return true;
  }

  ReducedProblem problem_;
  Expectations expected_;
  std::string label_;
};

}  // namespace

std::unique_ptr<Method> make(const Problem& problem, const Settings& settings) {
  return make_taught(problem, settings, {});
}

std::unique_ptr<Method> make_taught(const Problem& problem, const Settings& settings,
                                    const Lesson& lesson) {
  return std::make_unique<Sqpdfo>(problem, settings, lesson);
}

}  // namespace sextant::sqpdfo
