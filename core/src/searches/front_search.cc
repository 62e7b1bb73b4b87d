#include "core/src/searches/front_search.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/allowed_values.h"
#include "core/src/searches/local_search.h"
#include "core/src/searches/neighbours.h"
#include "core/src/searches/restarts.h"
#include "sextant/front.h"

namespace sextant::searches {

double FrontSearch::resolution() const {
  return parameters_.resolution_factor * std::sqrt(history_.problem().settings.tolerance);
}

void FrontSearch::adjust_limit(LocalSearch& search) const {
  if (!search.gap) return;
  for (const Run& run : search.runs) {
    for (const Index i : run.awaited) {
      if (!history_.is_eligible(i) || !history_.standing(i).feasible()) continue;
      const double value = history_.objectives(i)[search.goal.other()];
      if (std::abs(value - search.gap->aim) > search.gap->leeway) continue;
      search.goal.limit = value;
      search.gap->is_reached = true;
    }
  }
}

bool FrontSearch::give_up(LocalSearch& search) const {
  const Index most = parameters_.most_designs_in_gap * (history_.problem().dimension() + 1);
  if (!search.gap || count_pending(round_, search) > 0 || search.design_count < most) return false;
  end_search(search, {}, {});
  return true;
}

bool FrontSearch::try_again(LocalSearch& search) {
  if (!search.gap || search.status != Status::kPaused) return false;
  Gap& gap = *search.gap;
  search.runs.clear();
  search.discrete = {};
  if (!parameters_.try_far_end || !gap.far_end ||
      history_.objectives(search.best)[search.goal.other()] >= gap.aim - gap.leeway)
    return false;
  // The front may have a break here, and the gap belong to the piece beyond it.
  const Index start = *std::exchange(gap.far_end, std::nullopt);
  const double radius = std::max(square(parameters_.near_distance),
                                 0.5 * distance_between(round_, start, search.best));
  search.runs.emplace_back(run_from(round_, search.goal, start, radius)).changes_discrete = true;
  search.design_count = 0;
  search.status = Status::kRunning;
  return true;
}

Indices FrontSearch::results() const {
  Indices found;
  for (const LocalSearch& each : round_.state.searches) {
    if (each.has_result && history_.standing(each.best).feasible()) found.push_back(each.best);
  }
  Indices front = nondominated(history_.stored(), std::move(found));
  const auto is_negligible = [&](Index objective, Index end, Index next, Index other_end) {
    const double least = history_.objectives(end)[objective];
    return history_.objectives(next)[objective] - least <
           kLeastAdvantage * (history_.objectives(other_end)[objective] - least);
  };
  while (front.size() > 2 && is_negligible(0, front[0], front[1], front.back()))
    front.erase(front.begin());
  while (front.size() > 2 && is_negligible(1, front.back(), front[front.size() - 2], front[0]))
    front.pop_back();
  return front;
}

bool FrontSearch::narrow(OpenGap& gap, const Objectives& extent) const {
  const Objectives lower = gap.lower;
  const Objectives upper = gap.upper;
  for (const LocalSearch& each : round_.state.searches) {
    if (!each.gap || each.status == Status::kAbandoned) continue;
    const Index limited = each.goal.other();
    const Index minimized = each.goal.objective;
    const double limit = each.is_running() ? each.gap->aim : each.goal.limit;
    if (limit <= lower[limited] || limit >= upper[limited]) continue;
    if (each.is_running() && each.design_count < parameters_.most_designs_in_gap) return false;
    if (each.is_running()) continue;
    // Up to its limit, the search found nothing better than the gap's end. If it is worse than that
    // end, a later search has refuted it.
    const double apart = history_.objectives(each.best)[minimized] - upper[minimized];
    const double same =
        std::max(each.gap->negligible_reduction(parameters_), kLeastAdvantage * extent[minimized]);
    if (apart >= -same && apart <= std::max(same, parameters_.least_refutation * extent[minimized]))
      gap.lower[limited] = std::max(gap.lower[limited], limit);
  }
  gap.sides = (gap.upper - gap.lower) / extent;
  return true;
}

std::vector<FrontSearch::OpenGap> FrontSearch::open_gaps(double least_length) const {
  const Indices front = results();
  if (front.size() < 2) return {};
  const Objectives extent =
      (history_.objectives(front.back()) - history_.objectives(front.front())).abs();
  // Ends that differ by no more than their own errors show that the objectives do not conflict.
  const double tolerance = history_.problem().settings.tolerance;
  for (const Index objective : {0, 1}) {
    if (extent[objective] <= best_search(round_, {objective})->merit.negligible(tolerance))
      return {};
  }

  std::vector<OpenGap> gaps;
  for (std::size_t k = 0; k + 1 < front.size(); ++k) {
    const Objectives left = history_.objectives(front[k]);
    const Objectives right = history_.objectives(front[k + 1]);
    OpenGap gap{{front[k], front[k + 1]}, left.min(right), left.max(right)};
    if (narrow(gap, extent) && gap.length() > least_length) gaps.push_back(gap);
  }
  return gaps;
}

/// The limit goes on the objective that changes more across the gap.
void FrontSearch::begin_in(const OpenGap& gap) {
  const Index limited = gap.sides[1] > gap.sides[0] ? 1 : 0;
  const Index minimized = 1 - limited;
  const Objectives extent = (gap.upper - gap.lower) / gap.sides;
  const auto parts = static_cast<double>(gap.parts);
  const double spacing = (gap.upper[limited] - gap.lower[limited]) / parts;
  const double radius = std::max(square(parameters_.near_distance),
                                 distance_between(round_, gap.ends[0], gap.ends[1]));
  for (Index part = 1; part < gap.parts; ++part) {
    const double aim = gap.lower[limited] + static_cast<double>(part) * spacing;
    const double leeway = parameters_.leeway * spacing;
    // Its limit is to be met to a hundredth of that.
    const Goal goal{minimized, aim, 0.01 * leeway};
    const double negligible =
        parameters_.negligible_in_gap * gap.length() / parts * extent[minimized];
    begin_search(round_,
                 {.goal = goal, .gap = Gap{aim, leeway, negligible, false, gap.ends.at(minimized)}},
                 history_.best(goal), radius);
  }
}

bool FrontSearch::begin_searches(double least_length) {
  least_length = std::max(least_length, resolution());
  bool are_ends_known = true;
  for (const Index objective : {0, 1}) {
    const Goal goal{.objective = objective};
    const bool is_sought = std::ranges::any_of(round_.state.searches, [&](const LocalSearch& each) {
      return each.is_running() && each.goal.objective == objective && !each.goal.has_limit();
    });
    are_ends_known = are_ends_known && best_search(round_, goal) != nullptr;
    // Another search may have come upon a better end.
    if (!is_sought && return_to_best(round_, goal, /*seeks_verdict=*/false)) return true;
  }
  std::vector<OpenGap> gaps = are_ends_known ? open_gaps(least_length) : std::vector<OpenGap>();
  if (gaps.empty()) return false;

  // A wide round cuts a large gap into several parts at once.
  const auto length_of_part = [](const OpenGap& gap) {
    return gap.length() / static_cast<double>(gap.parts);
  };
  for (Index slot = 0; slot < history_.room(); ++slot) {
    OpenGap& largest = *std::ranges::max_element(gaps, {}, length_of_part);
    if (length_of_part(largest) > least_length) ++largest.parts;
  }
  for (const OpenGap& gap : gaps) begin_in(gap);
  return true;
}

/// The early designs, and those that searches passed on their way, may lie behind the front
/// although no other dominates them. The models are accurate by now, so most checks cost no
/// simulation.
bool FrontSearch::check_designs() {
  const ReducedProblem& problem = history_.problem();
  const std::vector<std::size_t> front =
      front_of(problem.stated, problem.settings, history_.stored());
  Indices& checked = round_.state.checked;
  if (front.size() < 2 ||
      static_cast<double>(checked.size()) * resolution() > parameters_.most_checks)
    return false;
  const auto design = [&](std::size_t k) {
    return static_cast<Index>(front[std::min(k, front.size() - 1)]);
  };
  const Objectives extent =
      (history_.objectives(design(front.size())) - history_.objectives(design(0))).abs();
  const std::size_t before = checked.size();
  for (std::size_t k = 0; k < front.size(); ++k) {
    if (!history_.is_eligible(design(k)) || std::ranges::count(checked, design(k)) > 0) continue;
    const Index previous = design(std::max<std::size_t>(k, 1) - 1);
    const Objectives sides =
        (history_.objectives(design(k + 1)) - history_.objectives(previous)).abs() / extent;
    // An end keeps its own objective, and may gain in the other.
    const Index limited = k == 0 ? 0 : k + 1 == front.size() || sides[1] > sides[0] ? 1 : 0;
    const double aim = history_.objectives(design(k))[limited];
    const double leeway = kLeastAdvantage * extent[limited] / 2.0;
    const double negligible = parameters_.negligible_in_gap * resolution() * extent[1 - limited];
    begin_search(round_, {.goal = {1 - limited, aim, leeway}, .gap = Gap{aim, leeway, negligible}},
                 design(k), parameters_.near_distance);
    checked.push_back(design(k));
  }
  return checked.size() > before;
}

bool FrontSearch::try_neighbouring_values() {
  const Problem& problem = history_.problem().stated;
  for (const Index design : results()) {
    for (const Point& neighbour : neighbours_of(history_.problem(), history_.point(design))) {
      const bool is_tried = std::ranges::any_of(first_indices(history_.size()), [&](Index i) {
        return have_same_discrete_values(problem, history_.point(i), neighbour);
      });
      if (!is_tried && history_.add(neighbour, {Purpose::kVerification})) return true;
    }
  }
  return false;
}

bool FrontSearch::finish() {
  for (const Index objective : {0, 1}) {
    LocalSearch* end = best_search(round_, {objective});
    if (end == nullptr || end->status != Status::kPaused) continue;
    resume(*end);
    return true;
  }
  return check_designs() || try_neighbouring_values();
}

}  // namespace sextant::searches
