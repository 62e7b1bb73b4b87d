#include "core/src/searches/discrete_search.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/src/model/sampling_region.h"
#include "core/src/problem/allowed_values.h"
#include "core/src/searches/neighbours.h"

namespace sextant::searches {
namespace {

class DiscreteSearch {
 public:
  DiscreteSearch(Round& round, LocalSearch& search, const Scope& scope, Index share)
      : round_(round),
        history_(round.history),
        parameters_(round.parameters),
        problem_(history_.problem().stated),
        space_(history_.problem().space),
        search_(search),
        progress_(search.discrete),
        scope_(scope),
        share_(share) {}

  void advance() {
    do {
      if (!progress_.last_start) {
        advance_runs(0);
        for (std::size_t first = search_.runs.size(); has_room() && add_runs();
             first = search_.runs.size())
          advance_runs(first);
        if (!search_.runs.empty() || !has_room()) return;
        if (search_.best < 0 || !search_.seeks_verdict) return end_search(search_, {}, {});
        progress_.last_start = search_.best;
        add_run(search_.best, parameters_.near_distance);
      }
    } while (has_room() && advance_last_run());
  }

 private:
  [[nodiscard]] Index room() const {
    return std::min(history_.room(), share_ - count_pending(round_, search_));
  }
  [[nodiscard]] bool has_room() const { return room() > 0; }

  [[nodiscard]] bool has_values_of(Index evaluation, const Point& point) const {
    return evaluation >= 0 && evaluation < history_.size() &&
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
    const auto is_at_them = [&](const Run& run) { return has_them(run.iterate.centre); };
    if (std::ranges::any_of(progress_.tried, has_them) ||
        std::ranges::any_of(search_.runs, is_at_them))
      return true;
    const Index failures = failures_with(history_, search_, point);
    return failures > std::ssize(parameters_.retry_distances) ||
           (failures >= parameters_.most_visits && !is_neighbour_of_best(point));
  }

  Run& add_run(Index start, double radius) {
    if (std::ranges::count(progress_.designs, start) == 0) progress_.designs.push_back(start);
    return search_.runs.emplace_back(run_from(round_, search_.goal, start, radius));
  }

  [[nodiscard]] Scope scope_of(const Run& run) const {
    Scope scope{.seeks_verdict = false,
                .negligible_share = scope_.negligible_share,
                .negligible = scope_.negligible};
    if (run.is_alternative && history_.standing(search_.best, search_.goal).feasible())
      scope.objective_to_beat = history_.standing(search_.best, search_.goal).objective;
    if (!space_.choices().empty())
      scope.negligible_share = std::max(scope.negligible_share, parameters_.ranking_share);
    if (!run.changes_discrete || !parameters_.discrete_steps) return scope;
    scope.is_excluded = [this](const Point& point) {
      const auto has_them = [&](Index i) { return has_values_of(i, point); };
      return is_tried(point) ||
             std::ranges::count_if(progress_.designs, has_them) >= parameters_.most_visits ||
             history_.find(point);
    };
    return scope;
  }

  /// Advances the runs from this one on, and removes those that end.
  void advance_runs(std::size_t first) {
    std::vector<Run>& runs = search_.runs;
    for (std::size_t k = first; k < runs.size();) {
      Run& run = runs[k];
      if (run.is_alternative && has_values_of(run.iterate.centre, history_.point(search_.best))) {
        run.is_alternative = false;
        run.changes_discrete = true;
        run.slope_test.reset();
      }
      // Another option may need slopes of its own, so it gets its part of a wide round.
      const Index part = run.slope_test ? std::max<Index>(share_ / std::ssize(runs), 1) : 1;
      const Index wanted = run.is_alternative
                               ? std::min(room(), part - history_.count_pending(run.awaited))
                               : room();
      if (!has_room() || wanted <= 0 || !advance_run(round_, search_, run, scope_of(run), wanted)) {
        ++k;
        continue;
      }
      if (history_.is_eligible(run.iterate.centre)) progress_.tried.push_back(run.iterate.centre);
      search_.merit = run.iterate.merit.value_or(search_.merit);
      runs.erase(runs.begin() + static_cast<std::ptrdiff_t>(k));
    }
  }

  /// Returns whether it has added any, or has found values that cannot be tried.
  bool add_runs() {
    if (search_.best < 0 || !std::ranges::all_of(search_.runs, &Run::is_alternative)) return false;
    if (!is_tried(history_.point(search_.best))) {
      add_run(search_.best, parameters_.alternatives_radius);
      return true;
    }
    if (!search_.seeks_verdict ||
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

  /// All neighbours, and the best `others` of the rest whose merit is below the limit.
  std::vector<sqpdfo::DiscreteStep> modelled_alternatives(Index others, double merit_limit) {
    const Run run = run_from(round_, search_.goal, search_.best, parameters_.alternatives_radius);
    const auto goal = history_.goals().problem_of(search_.goal);
    const Observations observations(goal->problem, history_.of(search_.goal), {},
                                    round_.state.outliers);
    try {
      const auto analysis = analyze(observations, run.iterate, goal->prior,
                                    run.noise.belief(run.iterate, false, parameters_));
      if (!analysis) return {};
      const sqpdfo::DiscreteSubproblem subproblem(
          *analysis, [this](const Point& point) { return is_tried(point); });
      std::vector<sqpdfo::DiscreteStep> steps = subproblem.neighbours();
      std::ranges::move(
          subproblem.best_steps(others, merit_limit, parameters_.reach_of_alternatives),
          std::back_inserter(steps));
      std::ranges::stable_sort(steps, {}, &sqpdfo::DiscreteStep::merit);
      return steps;
    } catch (const NumericalBreakdown&) {
      return {};
    }
  }

  /// The most promising first.
  std::vector<Point> alternatives() {
    const Point best = history_.point(search_.best);
    if (!has_values_of(progress_.origin.value_or(-1), best)) {
      progress_.origin = search_.best;
      progress_.alternatives = 0;
      // Values that were ruled out around another design, with poorer models, get a new try.
      std::erase_if(progress_.tried, [&](Index i) {
        return !has_values_of(i, best) &&
               are_within_one_step(history_.problem(), history_.point(i), best);
      });
    }
    const Index most =
        parameters_.alternatives_per_variable * std::ssize(space_.discrete_variables());
    const Index left = most - progress_.alternatives;
    std::vector<Point> points;
    // Beyond that many, only those that the models expect to be better, and no more than thrice as
    // many in case the models keep being wrong.
    for (sqpdfo::DiscreteStep& each : modelled_alternatives(
             std::min(room(), left > 0 ? left : left + 3 * most),
             left > 0 ? kInfinity : -search_.merit.negligible(scope_.negligible_share)))
      points.push_back(std::move(each.point));
    // The neighbours are tried even if there is no model to adjust the continuous variables.
    std::ranges::move(neighbours_of(history_.problem(), best), std::back_inserter(points));
    return points;
  }

  /// The design with its continuous variables moved, if it has any, after so many failures.
  [[nodiscard]] Point moved_after(Index failures, const Point& point) const {
    const SearchSpace space(with_discrete_fixed(problem_, point));
    Random random(history_.problem().settings.seed, failures / 2);
    const double distance =
        parameters_.retry_distances.at(failures - 1) * std::sqrt(space.dimension());
    return space.point(space.coordinates(point).value() +
                       distance * random_direction(space.dimension(), random));
  }

  [[nodiscard]] bool has_other_option(const Point& point) const {
    return std::ranges::any_of(space_.choices(), [&](const OptionAxes& each) {
      return point[each.choice()] != history_.point(search_.best)[each.choice()];
    });
  }

  [[nodiscard]] Indices results_with(const Point& point) const {
    Indices designs = progress_.designs;
    std::erase_if(designs,
                  [&](Index i) { return !has_values_of(i, point) || !history_.is_eligible(i); });
    return designs;
  }

  /// The design itself if it is stored, or else the best of these results that is near it.
  [[nodiscard]] std::optional<Index> stored_near(const Point& point, Indices results) const {
    const Vector wanted = space_.coordinates(point).value();
    std::erase_if(results, [&](Index i) {
      return (history_.coordinates(i) - wanted).cwiseQuotient(round_.state.units).norm() >=
             parameters_.stored_alternative_distance;
    });
    return results.empty() ? history_.find(point) : history_.best_of(results, search_.goal);
  }

  /// Returns false if it has changed nothing.
  bool add_alternative(const Point& wanted) {
    if (!space_.admits(wanted)) return false;
    const Index failures = failures_with(history_, search_, wanted);
    const Point point = failures > 0 ? moved_after(failures, wanted) : wanted;
    const Indices results = results_with(point);
    std::optional<Index> start = stored_near(point, results);
    if (start && !history_.is_eligible(*start) && !history_.is_pending(*start)) {
      progress_.tried.push_back(*start);
      return true;
    }
    if (!start) start = history_.add(point, {Purpose::kStep, search_.id});
    if (!start) return false;
    ++progress_.alternatives;
    ++search_.design_count;
    Run& run = add_run(*start, parameters_.alternatives_radius);
    run.is_alternative = true;
    if (has_other_option(point))
      run.slope_test.emplace(std::max<Index>(std::ssize(results) - 1, 0));
    search_.best = history_.best_of({search_.best, *start}, search_.goal);
    return true;
  }

  /// A constraint on the discrete variables alone is constant for the last run, which would take it
  /// for a flag, and poll in vain.
  [[nodiscard]] std::optional<Ending> violation_by_values_alone(Index continuous) const {
    Indices all = progress_.designs;
    std::erase_if(all, [&](Index i) { return !history_.is_eligible(i); });
    Indices alike = all;
    std::erase_if(alike, [&](Index i) { return !has_values_of(i, history_.point(search_.best)); });
    const ReducedProblem& problem = history_.problem();
    if (std::ssize(alike) <= continuous + 1 || count_pending(round_, search_) > 0)
      return std::nullopt;
    for (Index j = 0; j < problem.constraint_count(); ++j) {
      const auto value = [&](Index i) {
        return problem.outputs_of(history_.stored()[i].responses)[1 + j];
      };
      const auto is_same = [&](Index i) { return value(i) == value(search_.best); };
      if (problem.is_violated(j, value(search_.best)) && std::ranges::all_of(alike, is_same) &&
          !std::ranges::all_of(all, is_same)) {
        return Ending{Status::kInfeasible,
                      "The constraint " + problem.constraint(j).name +
                          " is violated, and changes only with the discrete variables.",
                      true};
      }
    }
    return std::nullopt;
  }

  /// Ends the search, or adds designs. Returns true if it has found better discrete values instead.
  bool advance_last_run() {
    Run& run = search_.runs[0];
    const Point start = history_.point(*progress_.last_start);
    std::optional<Ending> ending;
    if (const Index continuous = SearchSpace(with_discrete_fixed(problem_, start)).dimension();
        continuous > 0) {
      ending = violation_by_values_alone(continuous);
      if (!ending) ending = advance_run(round_, search_, run, scope_, room());
    } else if (history_.standing(search_.best, search_.goal).feasible()) {
      ending = {Status::kConverged, "The design is feasible."};
    } else {
      ending = {Status::kInfeasible, "No feasible design was found.", true};
    }
    if (!ending) return false;
    progress_.last_start.reset();
    if (!has_values_of(search_.best, start)) {
      search_.runs.clear();
      return true;
    }
    if (problem_.has_objective || ending->status != Status::kConverged)
      ending->explanation += what_was_tried(history_, search_);
    end_search(search_, run, std::move(*ending));
    return false;
  }

  Round& round_;
  SharedHistory& history_;
  const Parameters& parameters_;
  const Problem& problem_;
  const SearchSpace& space_;
  LocalSearch& search_;
  DiscreteProgress& progress_;
  const Scope& scope_;
  Index share_;
};

}  // namespace

void advance_discrete(Round& round, LocalSearch& search, const Scope& scope, Index share) {
  DiscreteSearch(round, search, scope, share).advance();
}

}  // namespace sextant::searches
