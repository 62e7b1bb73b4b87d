#include "core/src/searches/front_search.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/allowed_values.h"
#include "core/src/searches/local_search.h"
#include "core/src/searches/neighbours.h"
#include "sextant/front.h"

namespace sextant::searches {
namespace {

/// The largest gap is this many times the root of the tolerance: 3% by default. A straight line
/// across such a gap misses a smooth front by about the tolerance.
constexpr double kResolutionFactor = 3.0;
/// A design may end up this share of its part of a gap away from its aim.
constexpr double kLeeway = 0.6;
/// The tolerance on a search's limit, as a share of its leeway.
constexpr double kLimitTolerance = 0.01;
/// A search in a gap ends once it gains less than this share of the gap's length.
constexpr double kNegligibleInGap = 0.03;
/// Until it has reached the gap, a far smaller gain counts, or a flat part would pass for a break.
constexpr double kShareBeforeGap = 0.01;
/// In units: the first radius of the search for an end, and the least of one in a gap.
constexpr double kEndRadius = 0.5;
constexpr double kLeastGapRadius = 0.01;
/// A later result refutes a search only if it is better by this share of the extent. Smaller gains,
/// as along a failing region, would have the same gap searched over and over.
constexpr double kLeastRefutation = 3e-3;
/// A search in a gap that has had so many designs for each variable and one more is ended. It is
/// then creeping along a limit, and the next design is better spent elsewhere.
constexpr Index kMostDesignsInGap = 4;
/// A search that needs more designs may be stuck, and a wide round then tries its gap anew beside
/// it.
constexpr std::size_t kMostDesignsHoldingGap = 4;
/// In units: a design that is checked lies near the front.
constexpr double kCheckRadius = 0.1;
/// Under noise, checks keep finding designs that seem better. This caps their number, times the
/// resolution, at about three for each design of the front.
constexpr double kMostChecks = 8.0;

}  // namespace

double FrontSearch::resolution() const {
  return kResolutionFactor * std::sqrt(history_.problem().settings.tolerance);
}

void FrontSearch::adjust_limit(LocalSearch& search) const {
  if (!search.is_for_gap()) return;
  search.negligible = kShareBeforeGap * search.gap.negligible;
  for (const Index i : search.own) {
    if (!history_.is_eligible(i) || !history_.standing(i).feasible()) continue;
    const double value = history_.objectives(i)[search.goal.other()];
    if (std::abs(value - search.gap.aim) > search.gap.leeway) continue;
    search.goal.limit = value;
    search.negligible = search.gap.negligible;
  }
}

bool FrontSearch::give_up(LocalSearch& search) const {
  const Index most = kMostDesignsInGap * (history_.problem().dimension() + 1);
  if (!search.is_for_gap() || history_.count_pending(search.own) > 0 ||
      std::ssize(search.own) - search.gap.designs_before <= most)
    return false;
  search.best = history_.best_of(search.own, search.goal);
  search.status = Status::kPaused;
  search.has_result = true;
  return true;
}

bool FrontSearch::try_again(LocalSearch& search) {
  if (!search.is_for_gap() || search.status != Status::kPaused) return false;
  const Gap& gap = search.gap;
  const bool has_reached =
      history_.objectives(search.best)[search.goal.other()] >= gap.aim - gap.leeway;
  if (!has_reached && gap.far_end >= 0) {
    // The front may have a break here, and the gap belong to the piece beyond it.
    const Index start = std::exchange(search.gap.far_end, -1);
    const double radius =
        std::max(kLeastGapRadius, 0.5 * distance_between(round_, start, search.best));
    search.runs.clear();
    add_run(round_, search, start, radius).changes_discrete = true;
    search.gap.designs_before = std::ssize(search.own);
    search.status = Status::kRunning;
    return true;
  }
  // Nothing takes it further, and a front has many of these.
  search.runs.clear();
  search.own.clear();
  search.tried.clear();
  return false;
}

Indices FrontSearch::results() const {
  Indices found;
  for (const LocalSearch& each : round_.state.searches) {
    if (each.has_result && history_.standing(each.best).feasible()) found.push_back(each.best);
  }
  Indices front = nondominated(history_.all(), std::move(found));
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

LocalSearch* FrontSearch::search_of_end(Index objective) const {
  const Goal goal{.objective = objective};
  LocalSearch* found = nullptr;
  for (LocalSearch& each : round_.state.searches) {
    if (each.goal.objective != objective || each.goal.has_limit() || !each.has_result) continue;
    if (found == nullptr ||
        history_.standing(each.best, goal).better_than(history_.standing(found->best, goal)))
      found = &each;
  }
  return found;
}

bool FrontSearch::narrow(OpenGap& gap, const Objectives& extent) const {
  const Objectives lower = gap.lower;
  const Objectives upper = gap.upper;
  for (const LocalSearch& each : round_.state.searches) {
    const Index limited = each.goal.other();
    const Index minimized = each.goal.objective;
    const double limit = each.is_running() ? each.gap.aim : each.goal.limit;
    if (!each.is_for_gap() || limit <= lower[limited] || limit >= upper[limited]) continue;
    if (each.is_running() && each.own.size() <= kMostDesignsHoldingGap) return false;
    if (each.is_running()) continue;
    // Up to its limit, the search found nothing better than the gap's end. If it is worse than that
    // end, a later search has refuted it.
    const double apart = history_.objectives(each.best)[minimized] - upper[minimized];
    const double same = std::max(each.negligible, kLeastAdvantage * extent[minimized]);
    if (apart >= -same && apart <= std::max(same, kLeastRefutation * extent[minimized]))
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
  if (extent[0] <= tolerance * history_.size_of(0, front.front()) ||
      extent[1] <= tolerance * history_.size_of(1, front.back()))
    return {};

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
  const double radius =
      std::max(kLeastGapRadius, distance_between(round_, gap.ends[0], gap.ends[1]));
  for (Index part = 1; part < gap.parts; ++part) {
    const double aim = gap.lower[limited] + static_cast<double>(part) * spacing;
    const double leeway = kLeeway * spacing;
    const Goal goal{minimized, aim, kLimitTolerance * leeway};
    const double negligible = kNegligibleInGap * gap.length() / parts * extent[minimized];
    begin_search(round_, {.goal = goal, .gap = {aim, leeway, negligible, gap.ends.at(minimized)}},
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
    const Index best = history_.best(goal);
    const LocalSearch* end = search_of_end(objective);
    are_ends_known = are_ends_known && end != nullptr;
    if (is_sought || best < 0) continue;
    // Another search may have come upon a better end.
    if (end != nullptr &&
        (!history_.standing(best).feasible() ||
         (history_.standing(end->best).feasible() &&
          history_.objectives(end->best)[objective] - history_.objectives(best)[objective] <=
              kNegligibleAtEnd * history_.size_of(objective, best))))
      continue;
    begin_search(round_, {.goal = goal, .negligible_share = kNegligibleAtEnd}, best, kEndRadius);
    return true;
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
  const std::vector<std::size_t> front = front_of(problem.stated, problem.settings, history_.all());
  Indices& checked = round_.state.checked;
  if (front.size() < 2 || static_cast<double>(checked.size()) * resolution() > kMostChecks)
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
    const double negligible = kNegligibleInGap * resolution() * extent[1 - limited];
    begin_search(round_, {.goal = {1 - limited, aim, leeway}, .gap = {aim, leeway, negligible}},
                 design(k), kCheckRadius);
    checked.push_back(design(k));
  }
  return checked.size() > before;
}

bool FrontSearch::try_neighbouring_values() {
  const Problem& problem = history_.problem().stated;
  for (const Index design : results()) {
    for (const Point& neighbour : neighbours_of(history_.problem(), history_.point(design))) {
      const bool is_tried = std::ranges::any_of(history_.all(), [&](const Evaluation& each) {
        return have_same_discrete_values(problem, each.point, neighbour);
      });
      if (!is_tried && history_.add(neighbour)) return true;
    }
  }
  return false;
}

bool FrontSearch::finish() {
  for (const Index objective : {0, 1}) {
    LocalSearch* end = search_of_end(objective);
    if (end == nullptr || end->status != Status::kPaused) continue;
    resume(*end);
    return true;
  }
  return check_designs() || try_neighbouring_values();
}

}  // namespace sextant::searches
