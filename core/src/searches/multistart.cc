#include "core/src/searches/multistart.h"

#include <algorithm>

#include "core/src/searches/box_model.h"
#include "core/src/searches/local_search.h"

namespace sextant::searches {
namespace {

/// A search that comes this near to a better result is heading for it.
constexpr double kMergeDistance = 0.05;
/// A search costs several times n simulations, so about n sample points to choose its start from
/// are well spent. A few are needed in any case.
constexpr Index kLeastSamples = 3;
/// A start must be at least this share as far from a better design as the most isolated one is.
constexpr double kShareOfMostIsolated = 0.5;
/// Only so many of the best candidates are compared, since each is held against the whole history.
constexpr std::size_t kMostCandidates = 100;
/// Each step from a design of a valley reads the history, so their number is capped.
constexpr std::size_t kMostInValley = 200;
/// A search's unit, as a share of each side of the box, and its first radius in those units.
constexpr double kUnitOfBox = 0.15;
constexpr double kStartRadius = 0.5;
/// After a few starts, verdicts get this many designs for each one that goes to finding optima.
constexpr double kFinishingShare = 0.5;
constexpr int kStartsBeforeFinishing = 3;
/// The stopping rule takes the first few searches for all there is, so there are at least this
/// many, and two more for each variable.
constexpr Index kLeastStarts = 10;
/// A front often has pieces to which no path leads from the others. So even a local search looks
/// for them, twice with each of the four goals.
constexpr Index kStartsOfLocalFront = 8;

bool has_ended_at_optimum(const SharedHistory& history, const LocalSearch& search) {
  return (search.status == Status::kConverged || search.status == Status::kStalled) &&
         search.best >= 0 && history.standing(search.best).feasible();
}

}  // namespace

bool Multistart::merge(LocalSearch& search) const {
  const SharedHistory& history = round_.history;
  const Index best = history.best_of(search.own, search.goal);
  if (best < 0 || search.is_for_gap() || history.count_pending(search.own) > 0) return false;
  const double reach = search.stage == Stage::kVerdict ? kSameOptimum : kMergeDistance;
  const bool is_heading_for_another =
      std::ranges::any_of(round_.state.searches, [&](const LocalSearch& other) {
        return &other != &search && other.has_result && other.status != Status::kMerged &&
               other.stage >= search.stage && other.goal.objective == search.goal.objective &&
               (search.goal.has_limit() || !other.goal.has_limit()) &&
               box_.distance(best, other.best) < reach &&
               !history.standing(best, search.goal)
                    .better_than(history.standing(other.best, search.goal));
      });
  if (is_heading_for_another) search = {.goal = search.goal, .status = Status::kMerged};
  return is_heading_for_another;
}

bool Multistart::is_finishing_due() const {
  const Exploration& exploration = round_.state.exploration;
  return exploration.starts >= kStartsBeforeFinishing &&
         static_cast<double>(exploration.spent_finishing) <
             kFinishingShare * static_cast<double>(exploration.spent_finding);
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
  if (problem.settings.search == Search::kLocal) return starts >= kStartsOfLocalFront;
  const Index least = kLeastStarts + 2 * problem.dimension();
  if (problem.stated.has_second_objective) return starts >= 2 * least;
  const Index found = std::ssize(optima());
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
  goal.tolerance = kSameOptimum * extent;
  return goal;
}

/// The best candidate that is far from any better design.
std::optional<Index> Multistart::take_candidate(const Goal& goal) {
  const SharedHistory& history = round_.history;
  Indices& candidates = round_.state.exploration.candidates;
  Indices ranked = first_indices(history.size());
  std::erase_if(ranked, [&](Index i) { return !history.is_eligible(i); });
  std::ranges::stable_sort(ranked, [&](Index a, Index b) {
    return history.standing(a, goal).better_than(history.standing(b, goal));
  });

  std::vector<std::pair<Index, double>> isolated;
  double most = 0.0;
  for (std::size_t rank = 0; rank < ranked.size() && isolated.size() < kMostCandidates; ++rank) {
    const Index i = ranked[rank];
    if (!std::ranges::binary_search(candidates, i)) continue;
    double nearest = 1.0;
    for (std::size_t k = rank; k > 0 && nearest >= kMergeDistance; --k)
      nearest = std::min(nearest, box_.distance(i, ranked[k - 1]));
    if (nearest < kMergeDistance) {
      candidates.erase(std::ranges::lower_bound(candidates, i));
      continue;
    }
    isolated.emplace_back(i, nearest);
    most = std::max(most, nearest);
  }
  for (const auto& [i, distance] : isolated) {
    if (distance < kShareOfMostIsolated * most) continue;
    std::erase(candidates, i);
    return i;
  }
  return std::nullopt;
}

void Multistart::begin_at(Index start, const Goal& goal) {
  LocalSearch search{.goal = goal, .negligible_share = kNegligibleInGlobalSearch};
  const Index best = round_.history.best(goal);
  if (best != start && round_.history.standing(best, goal).feasible())
    search.objective_to_beat = round_.history.standing(best, goal).objective;
  begin_search(round_, std::move(search), start, kStartRadius).runs[0].state.units =
      kUnitOfBox * box_.sides();
}

bool Multistart::add_sample(Point point) {
  const std::optional<Index> index = round_.history.add(std::move(point));
  if (!index) return false;
  Exploration& exploration = round_.state.exploration;
  exploration.candidates.push_back(*index);
  ++exploration.samples;
  ++exploration.spent_finding;
  return true;
}

bool Multistart::add_promising_point(const Goal& goal) {
  Random random(round_.history.problem().settings.seed, round_.history.size());
  std::optional<Point> point = promising_point(round_.history, box_, goal, random);
  return point && add_sample(std::move(*point));
}

bool Multistart::explore() {
  SharedHistory& history = round_.history;
  Exploration& exploration = round_.state.exploration;
  Random random(history.problem().settings.seed, history.size());
  const Goal goal = next_goal();
  const bool has_enough = exploration.samples >= std::max(kLeastSamples, box_.sides().size());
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

/// The feasible evaluations that can be reached from a design by short steps, none of them to a
/// higher objective than this. They lie in one valley with it.
Indices Multistart::valley_of(Index design, double ceiling) const {
  const SharedHistory& history = round_.history;
  Indices rest = first_indices(history.size());
  std::erase_if(rest, [&](Index i) {
    return i == design || !history.is_eligible(i) || history.objectives(i)[0] > ceiling ||
           !history.standing(i).feasible();
  });
  Indices valley = {design};
  for (std::size_t next = 0; next < valley.size() && next < kMostInValley; ++next) {
    const auto near = std::ranges::partition(
        rest, [&](Index i) { return box_.distance(i, valley[next]) >= kMergeDistance; });
    valley.insert(valley.end(), near.begin(), near.end());
    rest.erase(near.begin(), near.end());
  }
  return valley;
}

std::vector<Optimum> Multistart::optima() const {
  const SharedHistory& history = round_.history;
  const Index best = history.best({});
  if (best < 0 || !history.standing(best).feasible()) return {};
  std::vector<const LocalSearch*> ended;
  for (const LocalSearch& each : round_.state.searches) {
    if (has_ended_at_optimum(history, each)) ended.push_back(&each);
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
    const double negligible = kNegligibleInGlobalSearch * history.size_of(0, each->best);
    const Indices valley = valley_of(each->best, history.objectives(each->best)[0] + negligible);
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

}  // namespace sextant::searches
