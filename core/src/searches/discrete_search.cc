#include "core/src/searches/discrete_search.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/src/model/sampling_region.h"
#include "core/src/problem/allowed_values.h"
#include "core/src/searches/last_run.h"
#include "core/src/searches/neighbours.h"

namespace sextant::searches {
namespace {

/// In units. Other values are sought this far around the best design, and their runs begin with
/// this radius. The models rarely hold farther.
constexpr double kAlternativesRadius = 0.3;
/// The best design with other values is often not a neighbour, as along a diagonal valley. So this
/// many sets of values are tried for each discrete variable, in the order of the models' merit.
constexpr Index kAlternativesPerVariable = 4;
/// Further ones are tried only if the models expect them to be better. This factor on their number
/// is a cap for models that keep being wrong.
constexpr Index kMostPromisingFactor = 3;
/// After so many designs with the same discrete values, no step of a run returns to them. As many
/// failures rule out values that are no neighbours.
constexpr Index kMostVisits = 2;
/// A neighbour that fails is tried again, so many units away along each continuous variable: first
/// nearby, in case it was chance, and then in opposite pairs, to get out of a failing region.
constexpr std::array kRetryDistances = {0.02, 0.4, -0.4, 1.2, -1.2};

class DiscreteSearch {
 public:
  DiscreteSearch(Round& round, LocalSearch& search, Index share)
      : round_(round),
        history_(round.history),
        problem_(history_.problem().stated),
        search_(search),
        share_(share),
        method_(history_.goals().method_of(search.goal)) {}

  void advance() {
    if (!search_.is_fixed) {
      std::size_t first = 0;
      do {
        advance_runs(first);
        first = search_.runs.size();
      } while (has_room() && add_runs());
      if (!search_.runs.empty() || !has_room()) return;
      if (search_.best < 0)
        return end_search(search_, {StopReason::kStalled, "No design is left to try."});
      if (search_.stage != Stage::kVerdict) {
        search_.status = Status::kPaused;
        return;
      }
      begin_last_run(round_, search_);
    }
    advance_last_run(round_, search_, share_);
  }

 private:
  [[nodiscard]] Index room() const {
    return std::min(history_.room(), share_ - history_.count_pending(search_.own));
  }
  [[nodiscard]] bool has_room() const { return room() > 0; }

  [[nodiscard]] bool has_values_of(Index evaluation, const Point& point) const {
    return evaluation >= 0 &&
           have_same_discrete_values(problem_, history_.point(evaluation), point);
  }

  [[nodiscard]] bool is_neighbour_of_best(const Point& point) const {
    return search_.best >= 0 &&
           std::ranges::any_of(
               neighbours_of(history_.problem(), history_.point(search_.best)),
               [&](const Point& each) { return have_same_discrete_values(problem_, each, point); });
  }

  /// Whether a run has these values now, or has ended with them, or they make the simulation fail.
  [[nodiscard]] bool is_tried(const Point& point) const {
    const auto has_them = [&](Index i) { return has_values_of(i, point); };
    const auto is_at_them = [&](const Run& run) {
      return has_them(run.state.centre >= 0 ? run.state.centre : run.start);
    };
    if (std::ranges::any_of(search_.tried, has_them) ||
        std::ranges::any_of(search_.runs, is_at_them))
      return true;
    const Index failures = failures_with(history_, search_, point);
    return failures > std::ssize(kRetryDistances) ||
           (failures >= kMostVisits && !is_neighbour_of_best(point));
  }

  [[nodiscard]] sqpdfo::Scope scope_of(const Run& run) const {
    sqpdfo::Scope scope{.negligible_reduction = negligible_reduction(round_, search_)};
    if (run.is_alternative && history_.standing(search_.best, search_.goal).feasible())
      scope.objective_to_beat = history_.standing(search_.best, search_.goal).objective;
    if (!run.changes_discrete) return scope;
    scope.is_excluded = [this](const Point& point) {
      const auto has_them = [&](Index i) { return has_values_of(i, point); };
      return is_tried(point) || std::ranges::count_if(search_.own, has_them) >= kMostVisits ||
             history_.find(point);
    };
    return scope;
  }

  /// Advances the runs from this one on, and removes those that end.
  void advance_runs(std::size_t first) {
    std::vector<Run>& runs = search_.runs;
    for (std::size_t k = first; k < runs.size();) {
      Run& run = runs[k];
      if (run.is_alternative && std::ranges::binary_search(run.own, search_.best)) {
        run.is_alternative = false;
        run.changes_discrete = true;
      }
      const Index share = run.is_alternative ? 1 : share_;
      if (!has_room() || !advance_run(round_, search_, run, method_, scope_of(run),
                                      std::min(share, room() + history_.count_pending(run.own)))) {
        ++k;
        continue;
      }
      if (run.state.centre >= 0) search_.tried.push_back(run.state.centre);
      runs.erase(runs.begin() + static_cast<std::ptrdiff_t>(k));
    }
  }

  /// Returns whether it has added any, or has found values that cannot be tried.
  bool add_runs() {
    if (search_.best < 0 || !std::ranges::all_of(search_.runs, &Run::is_alternative)) return false;
    if (!is_tried(history_.point(search_.best))) {
      add_run(round_, search_, search_.best, kAlternativesRadius);
      return true;
    }
    if (search_.stage == Stage::kDescent ||
        (!problem_.has_objective && history_.standing(search_.best).feasible()))
      return false;
    bool has_added = false;
    for (const Point& point : alternatives()) {
      if (!has_room()) break;
      if (is_tried(point)) continue;
      has_added = add_alternative(point) || has_added;
    }
    return has_added;
  }

  /// The most promising first.
  std::vector<Point> alternatives() {
    const Point best = history_.point(search_.best);
    if (!has_values_of(search_.alternatives_origin, best)) {
      search_.alternatives_origin = search_.best;
      search_.alternatives_count = 0;
      // Values that were ruled out around another design, with poorer models, get a new try.
      std::erase_if(search_.tried, [&](Index i) {
        return !has_values_of(i, best) &&
               are_within_one_step(history_.problem(), history_.point(i), best);
      });
    }
    const Index most =
        kAlternativesPerVariable * std::ssize(history_.problem().space.discrete_rows());
    const Index left = most - search_.alternatives_count;
    LocalSearch scratch{.goal = search_.goal};
    sqpdfo::State state = add_run(round_, scratch, search_.best, kAlternativesRadius).state;
    state.centre = search_.best;
    std::vector<Point> points;
    try {
      for (sqpdfo::DiscreteStep& each : method_.discrete_alternatives(
               history_.of(search_.goal), std::move(state),
               [this](const Point& point) { return is_tried(point); },
               std::min(room(), left > 0 ? left : left + kMostPromisingFactor * most),
               left > 0 ? kInfinity : -negligible_reduction(round_, search_)))
        points.push_back(std::move(each.point));
    } catch (const NumericalBreakdown&) {
      points.clear();
    }
    // The neighbours are tried even if there is no model to adjust the continuous variables.
    std::ranges::move(neighbours_of(history_.problem(), best), std::back_inserter(points));
    return points;
  }

  /// The design with its continuous variables moved, if it has any, after so many failures.
  [[nodiscard]] Point moved_after(Index failures, const Point& point) const {
    const SearchSpace space(with_discrete_fixed(problem_, point));
    Random random(history_.problem().settings.seed, failures / 2);
    const double distance = kRetryDistances.at(failures - 1) * std::sqrt(space.dimension());
    return space.point(space.coordinates(point).value() +
                       distance * random_direction(space.dimension(), random));
  }

  /// Returns false if it has changed nothing.
  bool add_alternative(const Point& wanted) {
    if (!history_.problem().space.admits(wanted)) return false;
    const Index failures = failures_with(history_, search_, wanted);
    const Point point = failures > 0 ? moved_after(failures, wanted) : wanted;
    std::optional<Index> start = history_.find(point);
    if (start && !history_.is_eligible(*start) && !history_.is_pending(*start)) {
      search_.tried.push_back(*start);
      return true;
    }
    if (!start) start = history_.add(point);
    if (!start) return false;
    ++search_.alternatives_count;
    add_run(round_, search_, *start, kAlternativesRadius).is_alternative = true;
    search_.best = history_.best_of(search_.own, search_.goal);
    return true;
  }

  Round& round_;
  SharedHistory& history_;
  const Problem& problem_;
  LocalSearch& search_;
  Index share_;
  sqpdfo::Sqpdfo method_;
};

}  // namespace

void advance_discrete(Round& round, LocalSearch& search, Index share) {
  DiscreteSearch(round, search, share).advance();
}

}  // namespace sextant::searches
