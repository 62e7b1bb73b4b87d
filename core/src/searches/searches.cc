#include "core/src/searches/searches.h"

#include <algorithm>

#include "core/src/numerics/ensure.h"
#include "core/src/problem/checkpoint.h"
#include "core/src/problem/method_definition.h"
#include "core/src/problem/text.h"
#include "core/src/searches/earlier_constants.h"
#include "core/src/searches/optima.h"
#include "core/src/searches/supervisor.h"
#include "core/src/searches/verdict.h"

namespace sextant::searches {
namespace {

/// Whether a search from a checkpoint can belong to this problem and history.
bool fits(const LocalSearch& search, const SharedHistory& history) {
  const ReducedProblem& problem = history.problem();
  const Goal& goal = search.goal;
  const auto is_stored = [&](Index i) { return i >= 0 && i < history.size(); };
  const auto run_fits = [&](const Run& run) {
    return run.fits(problem.dimension(), problem.constraint_count() + (goal.has_limit() ? 1 : 0),
                    history.stored());
  };
  return (goal.objective == 0 || goal.objective == 1) &&
         (problem.stated.has_second_objective || (goal.objective == 0 && !goal.has_limit())) &&
         (search.best == -1 ? !search.has_result : history.is_eligible(search.best)) &&
         std::ranges::all_of(search.discrete.designs, is_stored) &&
         std::ranges::all_of(search.runs, run_fits) &&
         (!search.is_running() || !search.runs.empty() || !problem.space.discrete_rows().empty());
}

Horizon horizon_of(Remaining remaining, Index width, const ReducedProblem& problem) {
  const Parameters& parameters = parameters_of(problem);
  // With no limit to stay inside and no room for other lengths, the usual step is the best last
  // one.
  if (width <= 1 && problem.constraint_count() == 0) return Horizon::kLong;
  const auto is_within = [&](Index designs) {
    return remaining.evaluations <= designs ||
           remaining.rounds <= designs / std::max<Index>(width, 1);
  };
  if (parameters.last_designs > 0 && is_within(std::max<Index>(width, parameters.last_designs)))
    return Horizon::kEnding;
  return is_within(parameters.short_budget * std::max(width, problem.dimension() + 1))
             ? Horizon::kShort
             : Horizon::kLong;
}

std::string label_of(const ReducedProblem& problem) {
  return "searches 3 " + std::to_string(problem.fingerprint()) +
         (problem.settings.search == Search::kGlobal ? " global" : " local") +
         (problem.stated.has_second_objective ? " front" : " optimum");
}

class Searches final : public Method {
 public:
  Searches(const Problem& problem, const Settings& settings, const WarmStart& warm_start)
      : goals_(problem, settings, warm_start) {}

  [[nodiscard]] Proposal propose(History history, std::string_view checkpoint,
                                 int wanted) const override {
    ProposalWithProvenance proposal = propose_with_provenance(history, checkpoint, wanted);
    return std::move(static_cast<Proposal&>(proposal));
  }

  [[nodiscard]] ProposalWithProvenance propose_with_provenance(History history,
                                                               std::string_view checkpoint,
                                                               int wanted) const override {
    return propose_within({}, history, checkpoint, wanted);
  }

  [[nodiscard]] ProposalWithProvenance propose_within(Remaining remaining, History history,
                                                      std::string_view checkpoint,
                                                      int wanted) const override {
    const Goals goals = goals_for(history);
    SharedHistory shared(goals, history, wanted);
    State state = resume(shared, checkpoint);
    Round round{state, shared,
                horizon_of(remaining, wanted + count_pending(history), shared.problem())};
    Supervisor(round).fill_round();

    ProposalWithProvenance& proposal = shared.proposal();
    ensure(shared.room() >= 0, "a round has no more designs than were wanted");
    if (proposal.points.empty() && count_pending(history) == 0) proposal.stop = verdict(round);
    state.history_length = shared.size();
    proposal.checkpoint = write_checkpoint(label_of(shared.problem()), std::move(state));
    return std::move(proposal);
  }

  [[nodiscard]] std::vector<Optimum> optima(History history,
                                            std::string_view checkpoint) const override {
    const ReducedProblem& problem = goals_.problem();
    if (problem.settings.search != Search::kGlobal || problem.stated.has_second_objective)
      return {};
    const Goals goals = goals_for(history);
    SharedHistory shared(goals, history, 0);
    State state = resume(shared, checkpoint);
    return optima_of({state, shared});
  }

 private:
  [[nodiscard]] Goals goals_for(History history) const {
    const std::optional<Problem> seen = with_earlier_constants(goals_.problem(), history);
    return seen ? Goals(*seen, goals_.problem().settings, {}) : goals_;
  }

  [[nodiscard]] static State resume(SharedHistory& history, std::string_view checkpoint) {
    std::optional<State> stored = read_checkpoint<State>(label_of(history.problem()), checkpoint);
    if (stored && stored->history_length <= history.size() && !stored->searches.empty() &&
        stored->units.size() == history.problem().dimension() && stored->units.allFinite() &&
        (stored->units.array() > 0.0).all() && std::ranges::is_sorted(stored->outliers) &&
        std::ranges::all_of(stored->searches,
                            [&](const auto& each) { return fits(each, history); }))
      return std::move(*stored);
    State state;
    Round round{state, history};
    begin_campaign(round, checkpoint);
    return state;
  }

  Goals goals_;
};

}  // namespace

std::string needed_for(const Problem& problem, const Settings& settings) {
  std::vector<std::string> needs;
  for (const Variable& each : problem.variables) {
    if (!each.is_discrete()) continue;
    needs.push_back(each.is_choice()      ? "the choice " + each.name
                    : each.values.empty() ? "the integer variable " + each.name
                                          : "the list of values of " + each.name);
    break;
  }
  if (settings.search == Search::kGlobal) needs.emplace_back("a global search");
  if (problem.has_second_objective) needs.emplace_back("two objectives");
  if (problem.is_judged_under_scatter()) needs.emplace_back("a search under scatter");
  return list_text(needs);
}

std::vector<MethodDefinition> definitions() {
  const auto make = [](const Problem& problem, const Settings& settings,
                       const WarmStart& warm_start) {
    return std::make_unique<Searches>(problem, settings, warm_start);
  };
  return {{.name = std::string(kLocalMethod), .make = make}};
}

}  // namespace sextant::searches
