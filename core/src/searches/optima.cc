#include "core/src/searches/optima.h"

#include <algorithm>
#include <map>

#include "core/src/searches/box.h"
#include "core/src/searches/released_checkpoint.h"

namespace sextant::searches {
namespace {

/// Whether the models at the run's centre see nothing to gain. It gives the search its merit
/// function.
bool is_still_optimal(const Round& round, const Run& run, LocalSearch& search) {
  const auto goal = round.history.goals().problem_of({});
  const Observations observations(goal->problem, round.history.stored());
  const sqpdfo::NoiseBelief any_noise{
      true, Vector::Constant(1 + goal->problem.constraint_count(), kInfinity)};
  try {
    const auto analysis = analyze(observations, run.iterate, goal->prior, any_noise);
    if (!analysis) return false;
    search.merit = analysis->merit;
    return analysis->is_feasible &&
           -analysis->step.values[0] <= search.merit.negligible(goal->problem.settings.tolerance);
  } catch (const NumericalBreakdown&) {
    return false;
  }
}

/// Unless its end `is_certain`, the search is only paused if the models see something to gain.
void add_ended_search(Round& round, const Box& box, std::int64_t id, const Optimum& end,
                      bool is_certain) {
  const auto best = static_cast<Index>(end.index);
  LocalSearch search{.id = id, .status = Status::kPaused, .best = best, .has_result = true};
  Run& run = search.runs.emplace_back(run_from(round, {}, best, round.parameters.near_distance));
  run.iterate.metric = sqpdfo::Metric(round.parameters.unit_of_box * box.sides());
  if (is_still_optimal(round, run, search) || is_certain) {
    search.seeks_verdict = true;
    search.status = end.is_converged ? Status::kConverged : Status::kStalled;
    search.runs.clear();
  }
  round.state.searches.push_back(std::move(search));
}

/// The feasible evaluations that can be reached from a design by short steps, none of them to a
/// higher objective than this. They lie in one valley with it.
Indices valley_of(const Round& round, const Box& box, Index design, double ceiling) {
  const SharedHistory& history = round.history;
  Indices rest = first_indices(history.size());
  std::erase_if(rest, [&](Index i) {
    return i == design || !history.is_eligible(i) || history.objectives(i)[0] > ceiling ||
           !history.standing(i).feasible();
  });
  Indices valley = {design};
  // Each step reads the history, so their number is capped.
  for (std::size_t next = 0; next < valley.size() && next < 200; ++next) {
    const auto near = std::ranges::partition(rest, [&](Index i) {
      return box.distance(i, valley[next]) >= round.parameters.merge_distance;
    });
    valley.insert(valley.end(), near.begin(), near.end());
    rest.erase(near.begin(), near.end());
  }
  return valley;
}

}  // namespace

std::vector<Optimum> optima_of(const Round& round) {
  const Box box(round.history);
  const SharedHistory& history = round.history;
  const Index best = history.best({});
  if (best < 0 || !history.standing(best).feasible()) return {};
  std::vector<const LocalSearch*> ended;
  for (const LocalSearch& each : round.state.searches) {
    if (each.has_ended() && history.standing(each.best).feasible()) ended.push_back(&each);
  }
  std::ranges::stable_sort(ended, [&](const LocalSearch* a, const LocalSearch* b) {
    return history.standing(a->best).better_than(history.standing(b->best));
  });

  std::vector<Optimum> optima = {{static_cast<std::size_t>(best)}};
  for (const LocalSearch* each : ended) {
    const bool is_converged = each->status == Status::kConverged;
    const auto gain_of = [&](const Optimum& known) {
      return history.objectives(each->best)[0] -
             history.objectives(static_cast<Index>(known.index))[0];
    };
    const double negligible = each->merit.negligible(round.parameters.ranking_share);
    const Indices valley =
        valley_of(round, box, each->best, history.objectives(each->best)[0] + negligible);
    // Searches stall all over a plateau, which is listed once.
    const auto same = std::ranges::find_if(optima, [&](const Optimum& known) {
      return std::ranges::count(valley, static_cast<Index>(known.index)) > 0 ||
             (!is_converged && !known.is_converged && gain_of(known) <= negligible);
    });
    // Under noise or few digits, a search may take a gentle slope for level.
    const bool is_lowest = std::ranges::none_of(valley, [&](Index i) {
      return history.objectives(i)[0] < history.objectives(each->best)[0] - negligible;
    });
    if (same == optima.end()) {
      if (is_lowest) optima.push_back({static_cast<std::size_t>(each->best), is_converged});
      continue;
    }
    // The verdict holds for a design nearby only if that is no better beyond the tolerance.
    if (is_converged && gain_of(*same) <= negligible) same->is_converged = true;
  }
  return optima;
}

void recover_searches(Round& round, std::string_view checkpoint) {
  const SharedHistory& history = round.history;
  const Box box(history);
  for (const Optimum& each : ends_in_released_checkpoint(history, checkpoint))
    add_ended_search(round, box, ++round.state.last_id, each, /*is_certain=*/true);

  std::map<std::int64_t, Indices> designs_by_search;
  for (Index i = 0; i < std::ssize(history.stored()); ++i)
    designs_by_search[history.stored()[i].provenance.search].push_back(i);
  designs_by_search.erase(0);
  const Index continuous =
      history.problem().dimension() - std::ssize(history.problem().space.discrete_rows());
  const auto purpose_of = [&](Index i) { return history.stored()[i].provenance.purpose; };
  for (const auto& [id, designs] : designs_by_search) {
    const bool has_polled = std::ranges::count(designs, Purpose::kDirectSearch, purpose_of) > 0;
    const bool was_verified =
        std::ranges::count(designs, Purpose::kVerification, purpose_of) >= continuous;
    const Index own_best = history.best_of(designs, {});
    if (own_best < 0 || (!has_polled && !was_verified)) continue;
    // Its centre may have been a sample point, or a design of another search.
    Indices near = first_indices(history.size());
    std::erase_if(near, [&](Index i) {
      return !history.is_eligible(i) || box.distance(i, own_best) > round.parameters.same_optimum;
    });
    const auto best = static_cast<std::size_t>(history.best_of(near, {}));
    add_ended_search(round, box, id, {best, !has_polled}, /*is_certain=*/has_polled);
  }
}

}  // namespace sextant::searches
