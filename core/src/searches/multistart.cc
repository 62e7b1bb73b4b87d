#include "core/src/searches/multistart.h"

#include <algorithm>

#include "core/src/searches/local_search.h"
#include "core/src/searches/optima.h"
#include "core/src/searches/promising_point.h"

namespace sextant::searches {

bool Multistart::merge(LocalSearch& search) const {
  const SharedHistory& history = round_.history;
  if (search.best < 0 || search.gap || count_pending(round_, search) > 0) return false;
  const double reach =
      search.seeks_verdict ? round_.parameters.same_optimum : round_.parameters.merge_distance;
  const bool is_heading_for_another =
      std::ranges::any_of(round_.state.searches, [&](const LocalSearch& other) {
        return &other != &search && other.has_result &&
               other.seeks_verdict >= search.seeks_verdict &&
               other.goal.objective == search.goal.objective &&
               (search.goal.has_limit() || !other.goal.has_limit()) &&
               box_.distance(search.best, other.best) < reach &&
               !history.standing(search.best, search.goal)
                    .better_than(history.standing(other.best, search.goal));
      });
  if (is_heading_for_another) search = {.goal = search.goal, .status = Status::kAbandoned};
  return is_heading_for_another;
}

bool Multistart::is_finishing_due() const {
  const Exploration& exploration = round_.state.exploration;
  return exploration.starts >= round_.parameters.least_samples &&
         static_cast<double>(exploration.spent_finishing) <
             round_.parameters.finishing_share * static_cast<double>(exploration.spent_finding);
}

/// Boender and Rinnooy Kan: after w optima in N searches, w (N - 1) / (N - w - 2) are expected.
bool Multistart::has_found_all() const {
  const ReducedProblem& problem = round_.history.problem();
  const Index starts = round_.state.exploration.starts;
  if (problem.dimension() == 0) return true;
  if (!problem.stated.has_objective) {
    const Index best = round_.history.best({});
    if (best >= 0 && round_.history.standing(best).feasible()) return true;
  }
  if (problem.settings.search == Search::kLocal)
    return starts >= round_.parameters.starts_of_local_front;
  const Index least = round_.parameters.least_starts + 2 * problem.dimension();
  if (problem.stated.has_second_objective) return starts >= 2 * least;
  const Index found = std::ssize(optima_of(round_));
  return starts >= least && 2 * found * (starts - 1) < (2 * found + 1) * (starts - found - 2);
}

/// With two objectives: each alone, and then each under a random limit on the other.
Goal Multistart::next_goal() const {
  const SharedHistory& history = round_.history;
  if (!history.problem().stated.has_second_objective) return {};
  const int starts = round_.state.exploration.starts;
  Goal goal{.objective = starts % 2};
  const Index own_end = history.best(goal);
  const Index other_end = history.best({.objective = goal.other()});
  if (starts % 4 < 2 || own_end < 0) return goal;
  const double least = history.objectives(other_end)[goal.other()];
  const double extent = history.objectives(own_end)[goal.other()] - least;
  if (extent <= 0.0) return goal;
  goal.limit = least + Random(history.problem().settings.seed, starts).uniform() * extent;
  goal.tolerance = round_.parameters.same_optimum * extent;
  return goal;
}

/// The best candidate that has no better design nearby.
std::optional<Index> Multistart::take_candidate(const Goal& goal) {
  const SharedHistory& history = round_.history;
  Indices& candidates = round_.state.exploration.candidates;
  Indices ranked = first_indices(history.size());
  std::erase_if(ranked, [&](Index i) { return !history.is_eligible(i); });
  std::ranges::stable_sort(ranked, [&](Index a, Index b) {
    return history.standing(a, goal).better_than(history.standing(b, goal));
  });

  for (auto each = ranked.begin(); each != ranked.end(); ++each) {
    const auto is_near = [&](Index i) {
      return box_.distance(*each, i) < round_.parameters.merge_distance;
    };
    if (std::erase(candidates, *each) > 0 && std::none_of(ranked.begin(), each, is_near))
      return *each;
  }
  return std::nullopt;
}

void Multistart::begin_at(Index start, const Goal& goal) {
  LocalSearch search{.goal = goal};
  const Index best = round_.history.best(goal);
  if (best != start && round_.history.standing(best, goal).feasible())
    search.objective_to_beat = round_.history.standing(best, goal).objective;
  begin_search(round_, std::move(search), start, round_.parameters.first_radius)
      .runs[0]
      .iterate.metric = sqpdfo::Metric(round_.parameters.unit_of_box * box_.sides());
}

bool Multistart::add_sample(Point point) {
  const std::optional<Index> index = round_.history.add(std::move(point), {Purpose::kExploration});
  if (!index) return false;
  Exploration& exploration = round_.state.exploration;
  exploration.candidates.push_back(*index);
  ++exploration.samples;
  ++exploration.spent_finding;
  return true;
}

bool Multistart::add_promising_point(const Goal& goal) {
  if (!round_.parameters.box_model) return false;
  Random random(round_.history.problem().settings.seed, round_.history.size());
  std::optional<Point> point = promising_point(round_.history, box_, goal, random);
  return point && add_sample(std::move(*point));
}

bool Multistart::explore() {
  SharedHistory& history = round_.history;
  Exploration& exploration = round_.state.exploration;
  Random random(history.problem().settings.seed, history.size());
  const Goal goal = next_goal();
  const bool has_enough =
      exploration.samples >= std::max<Index>(round_.parameters.least_samples, box_.sides().size());
  // No search can begin before the first has learnt the units.
  if (!round_.state.are_units_known) return add_sample(box_.space_filling_point(random));
  if (!has_enough && add_sample(box_.space_filling_point(random))) return true;
  if (!std::exchange(exploration.has_asked_model, true) && add_promising_point(goal)) return true;
  const std::optional<Index> start = take_candidate(goal);
  // While sample points are running, more of them may still give a start.
  if (!start && history.count_pending(exploration.candidates) > 0)
    return add_sample(box_.space_filling_point(random));
  // Without a candidate, every sample point lies near a better design, and counts as a search that
  // found nothing new.
  if (start) begin_at(*start, goal);
  ++exploration.starts;
  exploration.samples = 0;
  exploration.has_asked_model = false;
  return true;
}

bool Multistart::resume_best() {
  const SharedHistory& history = round_.history;
  LocalSearch* best = nullptr;
  for (LocalSearch& each : round_.state.searches) {
    if (each.status != Status::kPaused) continue;
    const Standing standing = history.standing(each.best);
    // An infeasible end needs a verdict only if there is nothing better to report.
    if (!standing.feasible() && each.best != history.best({})) continue;
    if (best == nullptr || standing.better_than(history.standing(best->best))) best = &each;
  }
  if (best != nullptr) resume(*best);
  return best != nullptr;
}

}  // namespace sextant::searches
