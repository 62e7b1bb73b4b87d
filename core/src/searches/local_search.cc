#include "core/src/searches/local_search.h"

#include "core/src/searches/discrete_search.h"

namespace sextant::searches {
namespace {

/// In units. A design that is nearer to the centre belongs to the same optimum.
constexpr double kSameOptimumDistance = 0.1;

/// A run ranks designs by its merit function, and leaves some out. So it may end away from the best
/// design that it has seen.
bool has_left_best_behind(const Round& round, const LocalSearch& search, const Run& run) {
  const Index centre = run.state.centre;
  if (centre < 0 || search.best < 0) return false;
  const Standing best = round.history.standing(search.best, search.goal);
  const Standing reached = round.history.standing(centre, search.goal);
  return best.feasible() &&
         (!reached.feasible() ||
          (distance_between(round, centre, search.best) > kSameOptimumDistance &&
           reached.objective - best.objective >
               negligible_reduction(round, search) + 4.0 * run.state.merit_noise));
}

void advance_continuous(Round& round, LocalSearch& search, Index share) {
  sqpdfo::Scope scope{.objective_to_beat = search.objective_to_beat};
  if (search.stage != Stage::kVerdict)
    scope.negligible_reduction = negligible_reduction(round, search);
  const sqpdfo::Sqpdfo method = round.history.goals().method_of(search.goal);
  std::optional<Stop> stop = advance_run(round, search, search.runs[0], method, scope, share);
  if (stop && has_left_best_behind(round, search, search.runs[0])) {
    if (search.runs[0].start == search.best) {
      stop = {StopReason::kStalled,
              "The search led away from the best design, and found no better one."};
    } else {
      search.runs.clear();
      Run& run = add_run(round, search, search.best, kSameOptimumDistance);
      stop = advance_run(round, search, run, method, scope, share);
    }
  }
  if (!stop) return;
  if (search.stage == Stage::kVerdict || search.best < 0) return end_search(search, *stop);
  search.status = Status::kPaused;
}

}  // namespace

void advance(Round& round, LocalSearch& search, Index share) {
  search.best = round.history.best_of(search.own, search.goal);
  if (round.history.problem().space.discrete_rows().empty()) {
    advance_continuous(round, search, share);
  } else {
    advance_discrete(round, search, share);
  }
  search.has_result = search.has_result || (!search.is_running() && search.best >= 0);
}

void resume(LocalSearch& search) {
  search.stage = Stage::kVerdict;
  search.status = Status::kRunning;
  search.objective_to_beat = kInfinity;
}

}  // namespace sextant::searches
