#include "core/src/searches/shared_history.h"

#include <algorithm>
#include <cmath>

#include "core/src/formula/known_formulas.h"

#include "core/src/searches/failing_options.h"

namespace sextant::searches {
namespace {

std::shared_ptr<const KnownFormulas> with_objectives_swapped(const Problem& problem) {
  if (!problem.has_second_objective || !problem.formulas ||
      problem.formulas->formulas.size() != problem.constraints.size() + 2)
    return nullptr;
  KnownFormulas known = *problem.formulas;
  // The last formula always has the sign that is minimized.
  if (known.is_maximized) known.formulas.front().instructions.push_back({Operation::kNegate, 1});
  known.is_maximized = known.is_fit = false;
  std::swap(known.formulas.front(), known.formulas.back());
  return std::make_shared<const KnownFormulas>(std::move(known));
}

/// The objective that is not minimized becomes a further constraint value.
Evaluation seen_for(Index objective, Evaluation evaluation) {
  if (evaluation.outcome != Outcome::kSucceeded) return evaluation;
  Responses& responses = evaluation.responses;
  if (!responses.noise.empty()) responses.noise.resize(responses.constraints.size() + 2);
  if (objective == 1) {
    std::swap(responses.objective, responses.second_objective);
    if (!responses.noise.empty()) std::swap(responses.noise.front(), responses.noise.back());
  }
  responses.constraints.push_back(responses.second_objective);
  return evaluation;
}

std::shared_ptr<const GoalProblem> goal_problem(Problem problem, const Settings& settings,
                                                const WarmStart& warm_start) {
  ReducedProblem reduced(std::move(problem), settings);
  sqpdfo::Prior prior = sqpdfo::prior_from(warm_start, reduced);
  return std::make_shared<const GoalProblem>(GoalProblem{std::move(reduced), std::move(prior)});
}

}  // namespace

Goals::Goals(const Problem& problem, const Settings& settings, WarmStart warm_start)
    : stated_(goal_problem(problem, settings, warm_start)),
      warm_start_(std::make_shared<const WarmStart>(std::move(warm_start))),
      swapped_formulas_(with_objectives_swapped(problem)) {}

std::shared_ptr<const GoalProblem> Goals::problem_of(const Goal& goal) const {
  if (goal.objective == 0 && !goal.has_limit()) return stated_;
  Problem problem = stated_->problem.stated;
  if (goal.objective == 1) problem.formulas = swapped_formulas_;
  if (goal.has_limit()) {
    problem.constraints.push_back(
        {.name = "the other objective", .upper = goal.limit, .tolerance = goal.tolerance});
  }
  // A warm start has the curvature of the first objective only.
  return goal_problem(std::move(problem), stated_->problem.settings,
                      goal.objective == 0 ? *warm_start_ : WarmStart{});
}

SharedHistory::SharedHistory(const Goals& goals, History history, int wanted)
    : goals_(&goals), stored_(history), wanted_(wanted) {
  if (const Index own = problem().space.choices().empty() ? -1 : best({}); own >= 0)
    filled_in_ = with_failing_options_filled_in(problem().space, history, own);
  if (!problem().stated.has_second_objective) return;
  for (const Evaluation& each : filled_in_.empty() ? stored_ : filled_in_) {
    for (const Index objective : {0, 1}) views_.at(objective).push_back(seen_for(objective, each));
  }
}

History SharedHistory::of(const Goal& goal) const {
  if (problem().stated.has_second_objective) return views_.at(goal.objective);
  return filled_in_.empty() ? stored_ : filled_in_;
}

const Point& SharedHistory::point(Index i) const {
  return i < std::ssize(stored_) ? stored_[i].point : proposal_.points[i - stored_.size()];
}

bool SharedHistory::is_pending(Index i) const {
  return i >= std::ssize(stored_) || stored_[i].outcome == Outcome::kPending;
}

const std::optional<Standing>& SharedHistory::stated_standing(Index i) const {
  const auto [entry, is_new] = standings_.try_emplace(i);
  const SearchSpace& space = problem().space;
  if (is_new && i >= 0 && !is_pending(i) && is_usable(stored_[i]) && space.admits(point(i)) &&
      space.coordinates(point(i)))
    entry->second = problem().standing_of(stored_[i]);
  return entry->second;
}

Vector SharedHistory::coordinates(Index i) const {
  return problem().space.coordinates(point(i)).value();
}

Index SharedHistory::count_pending(const Indices& which) const {
  return std::ranges::count_if(which, [this](Index i) { return is_pending(i); });
}

std::optional<Index> SharedHistory::find(const Point& point) const {
  for (Index i = 0; i < size(); ++i) {
    if (this->point(i) == point) return i;
  }
  return std::nullopt;
}

Standing SharedHistory::standing(Index i, const Goal& goal) const {
  Standing standing = stated_standing(i).value();
  if (goal.objective == 1) std::swap(standing.objective, standing.second_objective);
  if (standing.second_objective > goal.limit) {
    standing.excess =
        std::max(standing.excess, (standing.second_objective - goal.limit) / goal.tolerance);
  }
  return standing;
}

Index SharedHistory::best_of(const Indices& which, const Goal& goal) const {
  Index best = -1;
  for (const Index i : which) {
    if (is_eligible(i) && (best < 0 || standing(i, goal).better_than(standing(best, goal))))
      best = i;
  }
  return best;
}

std::optional<Index> SharedHistory::add(Point point, Provenance provenance) {
  const SearchSpace& space = problem().space;
  if (room() <= 0 || !space.admits(point) || !space.coordinates(point) || find(point))
    return std::nullopt;
  proposal_.points.push_back(std::move(point));
  proposal_.provenances.push_back(provenance);
  return size() - 1;
}

}  // namespace sextant::searches
