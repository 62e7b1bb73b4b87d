#include "core/src/searches/shared_history.h"

#include <algorithm>
#include <cmath>

#include "core/src/formula/known_formulas.h"

namespace sextant::searches {
namespace {

/// Near a minimum of 0, this share of the spread of an objective's values stands in for its size.
constexpr double kLeastShareOfSpread = 1e-3;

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

}  // namespace

Goals::Goals(const Problem& problem, const Settings& settings, WarmStart warm_start)
    : problem_(problem, settings),
      warm_start_(std::move(warm_start)),
      swapped_formulas_(with_objectives_swapped(problem)) {}

Problem Goals::problem_of(const Goal& goal) const {
  Problem problem = problem_.stated;
  if (goal.objective == 1) problem.formulas = swapped_formulas_;
  if (goal.has_limit()) {
    problem.constraints.push_back(
        {.name = "the other objective", .upper = goal.limit, .tolerance = goal.tolerance});
  }
  return problem;
}

sqpdfo::Sqpdfo Goals::method_of(const Goal& goal) const {
  // A warm start has the curvature of the first objective only.
  return {problem_of(goal), problem_.settings, goal.objective == 0 ? warm_start_ : WarmStart{}};
}

SharedHistory::SharedHistory(const Goals& goals, History history, int wanted)
    : goals_(&goals), wanted_(wanted), width_(wanted + sextant::count_pending(history)) {
  const SearchSpace& space = problem().space;
  for (const Evaluation& each : history) {
    const bool has_two = problem().stated.has_second_objective;
    views_[0].push_back(has_two ? seen_for(0, each) : each);
    if (has_two) views_[1].push_back(seen_for(1, each));
    is_eligible_.push_back(is_usable(each) && space.admits(each.point) &&
                           space.coordinates(each.point));
    standings_.push_back(is_eligible_.back() ? problem().standing_of(each) : Standing{});
    if (!is_eligible_.back()) continue;
    least_ = least_.min(objectives_of(each));
    greatest_ = greatest_.max(objectives_of(each));
  }
}

Vector SharedHistory::coordinates(Index i) const {
  return problem().space.coordinates(point(i)).value();
}

Index SharedHistory::count_pending(const Indices& which) const {
  return std::ranges::count_if(which, [this](Index i) { return is_pending(i); });
}

std::optional<Index> SharedHistory::find(const Point& point) const {
  const auto found = std::ranges::find(views_[0], point, &Evaluation::point);
  return found == views_[0].end() ? std::nullopt : std::optional(found - views_[0].begin());
}

Standing SharedHistory::standing(Index i, const Goal& goal) const {
  Standing standing = standings_[i];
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

double SharedHistory::size_of(Index objective, Index at) const {
  const double spread = greatest_[objective] - least_[objective];
  return std::clamp(std::abs(objectives(at)[objective]), kLeastShareOfSpread * spread, spread);
}

std::optional<Index> SharedHistory::add(Point point) {
  const SearchSpace& space = problem().space;
  if (room() <= 0 || !space.admits(point) || !space.coordinates(point) || find(point))
    return std::nullopt;
  views_[0].push_back({point});
  if (problem().stated.has_second_objective) views_[1].push_back({point});
  is_eligible_.push_back(false);
  standings_.emplace_back();
  added_.push_back(std::move(point));
  return size() - 1;
}

}  // namespace sextant::searches
