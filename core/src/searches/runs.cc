#include "core/src/searches/runs.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/round_builder.h"
#include "core/src/searches/cache_refresh.h"
#include "core/src/searches/explanations.h"
#include "core/src/searches/scaling.h"

namespace sextant::searches {
namespace {

void record_designs(Round& round, const Turn& turn, LocalSearch& search, Run& run) {
  const Indices& added = turn.batch.added();
  if (added.empty()) return;
  std::ranges::copy(added, std::back_inserter(run.awaited));
  search.design_count += std::ssize(added);
  if (round.history.problem().stated.has_discrete_variables())
    std::ranges::copy(added, std::back_inserter(search.discrete.designs));

  ProposalWithProvenance& proposal = round.history.proposal();
  proposal.trace += (proposal.trace.empty() ? "" : " | ") + turn.trace;
  const auto own = std::span(proposal.provenances).last(added.size());
  for (std::size_t k = 0; k < own.size(); ++k) {
    if (k == 0 || own[k] != own[k - 1])
      proposal.trace.append(k == 0 ? "" : " ").append(to_string(own[k].purpose));
  }
}

/// For a round that tries shorter steps beside its first one, which may therefore be long.
void widen_first_radius(const ReducedProblem& problem, sqpdfo::TrustRegion& region) {
  if (problem.settings.initial_radius) return;
  const double wide = parameters_of(problem).wide_first_radius * std::sqrt(problem.dimension());
  region = {std::max(region.radius(), wide), region.sampling_distance()};
}

}  // namespace

Run run_from(Round& round, const Goal& goal, Index start, double radius) {
  std::erase(round.state.outliers, start);
  return {
      .iterate = {.centre = start,
                  .metric = sqpdfo::Metric(round.state.units),
                  .region = {radius, radius}},
      .awaited = {start},
      .noise = NoiseTest(round.history.problem().constraint_count() + (goal.has_limit() ? 2 : 1))};
}

LocalSearch& begin_search(Round& round, LocalSearch search, Index start, double radius) {
  search.id = ++round.state.last_id;
  search.discrete.designs = {start};
  search.runs = {run_from(round, search.goal, start, radius)};
  search.runs[0].changes_discrete = true;
  return round.state.searches.emplace_back(std::move(search));
}

std::optional<Ending> advance_run(Round& round, LocalSearch& search, Run& run, const Scope& scope,
                                  Index wanted) {
  SharedHistory& history = round.history;
  State& state = round.state;
  if (run.phase != Phase::kScaling && !history.is_eligible(run.iterate.centre)) {
    if (history.is_pending(run.iterate.centre)) return std::nullopt;
    return Ending{Status::kAbandoned};
  }
  const std::shared_ptr<const GoalProblem> goal = history.goals().problem_of(search.goal);
  // A turn is repeated if it ends the scaling, or moves to a stored design, which is rare.
  for (int turns = 0; turns < 20; ++turns) {
    std::erase(state.outliers, run.iterate.centre);
    if (run.phase != Phase::kScaling)
      refresh_neighbour_cache(goal->problem, history.of(search.goal), run);
    Observations observations(goal->problem, history.of(search.goal), run.neighbours,
                              state.outliers);
    observations.restrict_pending_to(run.awaited);
    Batch batch(observations, history.proposal(), std::min(wanted, history.room()), search.id);
    Turn turn{observations, goal->prior, scope, batch, round.horizon};
    std::optional<Ending> ending;
    if (run.phase != Phase::kScaling) {
      ending = take_turn(turn, run);
    } else if (advance_scaling(observations, run.iterate, state.outliers, batch)) {
      run.phase = Phase::kDescent;
      if (batch.width() >= sqpdfo::kDesignsPerOtherStep)
        widen_first_radius(goal->problem, run.iterate.region);
      state.are_units_known = true;
      state.units = run.iterate.metric.units();
      continue;
    }
    record_designs(round, turn, search, run);
    search.best = history.best_of({search.best, run.iterate.centre}, search.goal);
    if (ending || history.count_pending(run.awaited) > 0) return ending;
  }
  return stalled("no new design is left to try");
}

Index count_pending(const Round& round, const LocalSearch& search) {
  Index count = 0;
  for (const Run& run : search.runs) count += round.history.count_pending(run.awaited);
  return count;
}

double distance_between(const Round& round, Index a, Index b) {
  return (round.history.coordinates(a) - round.history.coordinates(b))
      .cwiseQuotient(round.state.units)
      .norm();
}

void end_search(LocalSearch& search, const Run& run, Ending ending) {
  search.merit = run.iterate.merit.value_or(search.merit);
  search.status = search.best < 0        ? Status::kAbandoned
                  : search.seeks_verdict ? ending.status
                                         : Status::kPaused;
  search.has_result = search.status != Status::kAbandoned;
  if (search.status == Status::kPaused) return;
  if (search.has_result && run.iterate.merit) search.best = run.iterate.centre;
  search.explanation = std::move(ending.explanation);
  search.may_restart = ending.may_restart;
  search.runs.clear();
}

}  // namespace sextant::searches
