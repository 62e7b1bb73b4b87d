#include "core/src/searches/local_search.h"

#include "core/src/searches/discrete_search.h"

namespace sextant::searches {
namespace {

Scope scope_of(const Round& round, const LocalSearch& search) {
  const Parameters& parameters = round.parameters;
  Scope scope{.seeks_verdict = search.seeks_verdict, .objective_to_beat = search.objective_to_beat};
  if (search.gap) {
    scope.negligible = search.gap->negligible_reduction(parameters);
  } else {
    // On the way to a verdict, only runs that compare discrete values pause.
    scope.negligible_share = search.seeks_verdict ? parameters.step_share_of_tolerance *
                                                        round.history.problem().settings.tolerance
                                                  : parameters.ranking_share;
  }
  scope.restart_follows = round.history.problem().settings.search == Search::kLocal &&
                          round.state.restarts < parameters.restarts;
  return scope;
}

}  // namespace

void update_best(const Round& round, LocalSearch& search) {
  Indices candidates = {search.best};
  for (const Run& run : search.runs) std::ranges::copy(run.awaited, std::back_inserter(candidates));
  search.best = round.history.best_of(candidates, search.goal);
}

void advance(Round& round, LocalSearch& search, Index share) {
  const Scope scope = scope_of(round, search);
  const ReducedProblem& problem = round.history.problem();
  if (problem.stated.has_discrete_variables() && !problem.space.discrete_rows().empty())
    return advance_discrete(round, search, scope, share);
  const Index wanted = share - count_pending(round, search);
  if (wanted <= 0) return;
  if (std::optional<Ending> ending = advance_run(round, search, search.runs[0], scope, wanted))
    end_search(search, search.runs[0], std::move(*ending));
}

void resume(LocalSearch& search) {
  search.seeks_verdict = true;
  search.status = Status::kRunning;
  search.objective_to_beat = kInfinity;
}

}  // namespace sextant::searches
