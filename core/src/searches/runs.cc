#include "core/src/searches/runs.h"

#include <algorithm>

namespace sextant::searches {
namespace {

/// As in sqpdfo's first round, the first geometry points lie within this share of the radius.
constexpr double kFirstSamplingShare = 0.5;

void insert_sorted(Indices& sorted, Index value) {
  const auto place = std::ranges::lower_bound(sorted, value);
  if (place == sorted.end() || *place != value) sorted.insert(place, value);
}

}  // namespace

Run& add_run(Round& round, LocalSearch& search, Index start, double radius) {
  sqpdfo::State state = round.history.goals().method_of(search.goal).initial_state();
  state.units = round.state.units;
  state.are_units_final = true;
  state.outliers = round.state.outliers;
  std::erase(state.outliers, start);
  state.radius = radius;
  state.sampling_distance = kFirstSamplingShare * radius;
  state.processed_count = round.history.size();
  insert_sorted(search.own, start);
  return search.runs.emplace_back(Run{.state = std::move(state), .start = start, .own = {start}});
}

LocalSearch& begin_search(Round& round, LocalSearch search, Index start, double radius) {
  add_run(round, search, start, radius).changes_discrete = true;
  return round.state.searches.emplace_back(std::move(search));
}

std::optional<Stop> advance_run(Round& round, LocalSearch& search, Run& run,
                                const sqpdfo::Sqpdfo& method, sqpdfo::Scope scope, Index share) {
  SharedHistory& history = round.history;
  if (run.start >= 0 && history.is_pending(run.start)) return std::nullopt;
  if (run.start >= 0 && !history.is_eligible(run.start))
    return Stop{StopReason::kStalled, "The simulation failed where the search was to begin."};
  const Index wanted = std::min(history.room(), share - history.count_pending(run.own));
  if (wanted <= 0) return std::nullopt;

  scope.own = &run.own;
  Proposal proposal =
      method.advance(history.of(search.goal), static_cast<int>(wanted), scope, run.state);
  for (Point& point : proposal.points) {
    run.own.push_back(history.add(std::move(point)).value());
    search.own.push_back(run.own.back());
  }
  if (!proposal.points.empty()) round.trace += (round.trace.empty() ? "" : " | ") + proposal.trace;
  // An asynchronous run may never see its units as final, since some design is always pending.
  const bool has_had_model = run.state.merit_noise > 0.0;
  if (!round.state.are_units_known &&
      (run.state.are_units_final || has_had_model || proposal.stop)) {
    round.state.are_units_known = true;
    round.state.units = run.state.units;
    round.state.outliers = run.state.outliers;
  }
  return proposal.stop;
}

double negligible_reduction(const Round& round, const LocalSearch& search) {
  if (search.negligible > 0.0 || search.best < 0) return search.negligible;
  return search.negligible_share * round.history.size_of(search.goal.objective, search.best);
}

double distance_between(const Round& round, Index a, Index b) {
  return (round.history.coordinates(a) - round.history.coordinates(b))
      .cwiseQuotient(round.state.units)
      .norm();
}

void end_search(LocalSearch& search, const Stop& stop) {
  search.status = stop.reason == StopReason::kConverged    ? Status::kConverged
                  : stop.reason == StopReason::kInfeasible ? Status::kInfeasible
                                                           : Status::kStalled;
  search.explanation = stop.explanation;
  search.runs.clear();
}

}  // namespace sextant::searches
