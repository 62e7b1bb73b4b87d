#include "core/src/searches/restarts.h"

#include <algorithm>
#include <cmath>

#include "core/src/numerics/random.h"
#include "core/src/problem/allowed_values.h"

namespace sextant::searches {
namespace {

/// The direction of a restart from the start. `way` leads from the start to where the last search
/// ended. In each variable that moved far, the restart goes the opposite way. In the others, pairs
/// of restarts go to opposite random sides.
Vector away_from(const Vector& way, int restarts, std::uint64_t seed) {
  Random random(seed, restarts / 2);
  Vector direction = way.cwiseMin(1.0).cwiseMax(-1.0);
  for (double& went : direction) {
    const double side = (random.uniform() < 0.5) == (restarts % 2 == 0) ? 1.0 : -1.0;
    went = side * std::lerp(0.5, 1.0, random.uniform()) * (1.0 - std::abs(went)) - went;
  }
  return direction;
}

/// Searches that end at different violations have shown that there are many local minima.
bool is_violation_confirmed(const Round& round, const LocalSearch& best) {
  const double least = round.history.standing(best.best).violation;
  return std::ranges::any_of(round.state.searches, [&](const LocalSearch& each) {
    return &each != &best && each.has_result &&
           std::abs(round.history.standing(each.best).violation - least) <=
               round.parameters.ranking_share * least;
  });
}

}  // namespace

LocalSearch* best_search(const Round& round, const Goal& goal) {
  const auto has_goal = [&](const LocalSearch& search) {
    return search.goal.objective == goal.objective && !search.goal.has_limit() && search.has_result;
  };
  LocalSearch* found = nullptr;
  for (LocalSearch& each : round.state.searches) {
    if (!has_goal(each)) continue;
    // Of equals the later, which had the better models.
    if (found == nullptr || !round.history.standing(found->best, goal)
                                 .better_than(round.history.standing(each.best, goal)))
      found = &each;
  }
  if (found == nullptr || found->status != Status::kStalled || !found->may_restart) return found;
  // A restart that converges on the same level settles the stall, whichever rounding puts lower.
  for (LocalSearch& each : round.state.searches) {
    if (each.id > found->id && each.status == Status::kConverged && has_goal(each) &&
        holds_for(round, each, found->best))
      return &each;
  }
  return found;
}

bool holds_for(const Round& round, const LocalSearch& search, Index design) {
  const SharedHistory& history = round.history;
  const Standing own = history.standing(search.best, search.goal);
  const Standing other = history.standing(design, search.goal);
  if (!own.feasible() || !other.feasible()) return !other.feasible();
  const std::optional<Worthwhile>& worthwhile = history.problem().settings.worthwhile;
  if (own.objective - other.objective <=
      (worthwhile ? worthwhile->gain_at(std::abs(own.objective)) : 0.0))
    return true;
  const double share =
      search.seeks_verdict ? history.problem().settings.tolerance : round.parameters.ranking_share;
  // A design may be lower only by using up the tolerance of a constraint, which the merit function
  // charges for.
  const History seen = history.of(search.goal);
  const auto goal = history.goals().problem_of(search.goal);
  const auto merit_of = [&](Index i) {
    const Vector outputs = goal->problem.outputs_of(seen[i].responses);
    return search.merit.penalties.size() + 1 == outputs.size()
               ? search.merit.value(goal->problem, outputs)
               : outputs[0];
  };
  return merit_of(search.best) - merit_of(design) <= search.merit.negligible(share) ||
         (distance_between(round, design, search.best) <= round.parameters.near_distance &&
          have_same_discrete_values(history.problem().stated, history.point(design),
                                    history.point(search.best)));
}

bool return_to_best(Round& round, const Goal& goal, bool seeks_verdict) {
  State& state = round.state;
  const Index best = round.history.best(goal);
  const LocalSearch* search = best_search(round, goal);
  if (best < 0 || (search != nullptr && holds_for(round, *search, best)) ||
      std::ranges::count(state.returned_to, best) > 0 ||
      (seeks_verdict && std::ssize(state.returned_to) >= round.parameters.most_returns))
    return false;
  state.returned_to.push_back(best);
  // A search that has diverged had penalties that were too low.
  std::optional<sqpdfo::Merit> merit;
  if (const LocalSearch& last = state.searches.back();
      last.status == Status::kAbandoned && last.merit.noise > 0.0 && !last.goal.has_limit()) {
    merit = last.merit;
    merit->penalties *= round.parameters.divergence;
  }
  begin_search(round, {.goal = goal, .seeks_verdict = seeks_verdict}, best,
               round.parameters.first_radius)
      .runs[0]
      .iterate.merit = std::move(merit);
  return true;
}

bool restart(Round& round) {
  State& state = round.state;
  const Parameters& parameters = round.parameters;
  const LocalSearch* best = best_search(round, {});
  if (best == nullptr || !best->may_restart || !holds_for(round, *best, round.history.best({})))
    return false;
  const bool is_infeasible = best->status == Status::kInfeasible;
  const int most = !is_infeasible
                       ? parameters.restarts_after_stall
                       : (is_violation_confirmed(round, *best) ? 1 : 2) * parameters.restarts;
  if (state.restarts >= most) return false;

  const ReducedProblem& problem = round.history.problem();
  const Vector start = problem.space.coordinates(problem.space.start()).value();
  const Vector reached = round.history.coordinates(
      (state.searches.back().has_result ? state.searches.back() : *best).best);
  const Vector direction = away_from((reached - start).cwiseQuotient(state.units), state.restarts,
                                     problem.settings.seed);
  // After a stall, new models are all that is needed. Otherwise each restart goes a unit farther.
  const Vector origin = is_infeasible ? start : round.history.coordinates(best->best);
  const double distance =
      is_infeasible ? 0.5 * parameters.far_distance + state.restarts : parameters.near_distance;
  // The bounds may cut the first two down to corners that were tried before.
  for (const double share : {1.0, -1.0, parameters.near_distance / (1.0 + state.restarts)}) {
    const std::optional<Index> index = round.history.add(
        problem.space.point(origin + share * distance * direction.cwiseProduct(state.units)),
        {Purpose::kExploration, state.last_id + 1});
    if (!index) continue;
    ++state.restarts;
    begin_search(round, {.seeks_verdict = !problem.stated.has_second_objective}, *index,
                 parameters.first_radius);
    return true;
  }
  return false;
}

}  // namespace sextant::searches
