#include "core/src/searches/planner.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/sampling_region.h"
#include "core/src/problem/text.h"
#include "core/src/searches/local_search.h"
#include "sextant/front.h"

namespace sextant::searches {
namespace {

/// Discrete values are compared once their runs gain less than this share of the objective's size.
constexpr double kNegligibleAmongValues = 1e-5;
/// As in sqpdfo: a search that ends infeasible is followed by so many others, which begin this many
/// units from the start along each variable, and one more each time.
constexpr std::size_t kMostInfeasibleRestarts = 4;
constexpr double kInfeasibleRestartDistance = 1.5;
constexpr double kRestartRadius = 0.5;
/// Searches may end without a design, as when stored results answer them. This caps their number.
constexpr int kMostBeginnings = 10000;

}  // namespace

State initial_state(const SharedHistory& history) {
  const ReducedProblem& problem = history.problem();
  const Indices all = first_indices(history.size());
  LocalSearch search{
      .stage = Stage::kVerdict, .negligible_share = kNegligibleAmongValues, .own = all};
  if (problem.stated.has_second_objective || problem.settings.search == Search::kGlobal) {
    search.stage = Stage::kDescent;
    search.negligible_share =
        problem.stated.has_second_objective ? kNegligibleAtEnd : kNegligibleInGlobalSearch;
  }
  search.runs.push_back({.state = history.goals().method_of({}).initial_state(),
                         .own = all,
                         .changes_discrete = true});
  State state{.searches = {std::move(search)}, .units = Vector::Ones(problem.dimension())};
  if (problem.settings.search == Search::kGlobal) state.exploration.candidates = all;
  std::erase(state.exploration.candidates, history.best({}));
  return state;
}

Planner::Planner(Round& round) : round_(round), history_(round.history) {
  if (history_.problem().settings.search == Search::kGlobal) multistart_.emplace(round);
  if (history_.problem().stated.has_second_objective) front_.emplace(round);
}

void Planner::fill_round() {
  std::vector<LocalSearch>& searches = round_.state.searches;
  for (int beginnings = 0; beginnings < kMostBeginnings; ++beginnings) {
    has_had_turn_.resize(searches.size());
    for (std::size_t i = 0; i < searches.size() && history_.room() > 0; ++i) {
      if (searches[i].is_running() && !has_had_turn_[i]) advance_search(i);
    }
    if (history_.room() <= 0 || !round_.state.are_units_known || !begin_more()) return;
  }
}

void Planner::advance_search(std::size_t index) {
  LocalSearch& search = round_.state.searches[index];
  if (multistart_ && index > 0 && multistart_->merge(search)) return;
  const Index before = history_.size();
  do {
    if (front_) front_->adjust_limit(search);
    advance(round_, search, share_of(search));
  } while (front_ && front_->try_again(search));
  has_had_turn_[index] = search.is_running();

  Exploration& exploration = round_.state.exploration;
  const bool is_finishing = search.stage == Stage::kVerdict || search.is_for_gap();
  (is_finishing ? exploration.spent_finishing : exploration.spent_finding) +=
      history_.size() - before;
}

/// A step and a gradient's worth of geometry points are all that a search can use well. One in a
/// gap has its neighbours' models, and needs only the step.
Index Planner::share_of(const LocalSearch& search) const {
  if (search.is_for_gap()) return 1;
  const Index width = history_.width();
  if (!round_.state.are_units_known || (!multistart_ && !front_)) return width;
  const Index enough = history_.problem().dimension() + 2;
  return multistart_ ? enough : std::max(enough, width / 2);
}

bool Planner::is_any_running() const {
  return std::ranges::any_of(round_.state.searches, &LocalSearch::is_running);
}

bool Planner::begin_more() {
  if (multistart_) return begin_more_of_global_search();
  if (front_ && front_->begin_searches()) return true;
  if (is_any_running()) return false;
  return restart_if_infeasible() || (front_ && front_->finish());
}

bool Planner::begin_more_of_global_search() {
  const auto finish = [this] {
    return front_ ? front_->begin_searches() : multistart_->resume_best();
  };
  const bool has_found_all = multistart_->has_found_all();
  if ((has_found_all || multistart_->is_finishing_due()) && finish()) return true;
  if (!has_found_all) return multistart_->explore();
  return front_ && !is_any_running() && front_->finish();
}

bool Planner::restart_if_infeasible() {
  const Index best = history_.best({});
  const std::size_t count = round_.state.searches.size();
  if (best < 0 || history_.standing(best).feasible() || count > kMostInfeasibleRestarts)
    return false;
  const SearchSpace& space = history_.problem().space;
  Random random(history_.problem().settings.seed, count);
  const double distance =
      (kInfeasibleRestartDistance + static_cast<double>(count - 1)) * std::sqrt(space.dimension());
  const Vector offset =
      distance * random_direction(space.dimension(), random).cwiseProduct(round_.state.units);
  const std::optional<Index> start =
      history_.add(space.point(space.coordinates(space.start()).value() + offset));
  if (!start) return false;
  const LocalSearch& first = round_.state.searches.front();
  begin_search(round_, {.stage = first.stage, .negligible_share = first.negligible_share}, *start,
               kRestartRadius);
  return true;
}

Stop Planner::verdict_on_best_search() const {
  const LocalSearch* best = nullptr;
  for (const LocalSearch& each : round_.state.searches) {
    if (!each.has_result || each.status == Status::kPaused || each.goal.has_limit()) continue;
    if (best == nullptr || history_.standing(each.best).better_than(history_.standing(best->best)))
      best = &each;
  }
  const Index design = history_.best({});
  if (best == nullptr ||
      history_.standing(design).feasible() != history_.standing(best->best).feasible())
    return {StopReason::kStalled, "No search has ended at the best design."};
  return {best->status == Status::kConverged    ? StopReason::kConverged
          : best->status == Status::kInfeasible ? StopReason::kInfeasible
                                                : StopReason::kStalled,
          best->explanation};
}

Stop Planner::verdict_on_front() const {
  const ReducedProblem& problem = history_.problem();
  const std::size_t count = front_of(problem.stated, problem.settings, history_.all()).size();
  if (count == 0) return verdict_on_best_search();
  const std::string found =
      count == 1
          ? "One design is the best in both objectives."
          : "The front has " + std::to_string(count) + " designs. Where neighbours are more than " +
                number_text(100.0 * front_.value().resolution(), 2) +
                "% of its extent apart, a search between them found no further design.";
  for (const Index objective : {0, 1}) {
    const LocalSearch* end = front_.value().search_of_end(objective);
    if (end != nullptr && end->status == Status::kConverged) continue;
    return {StopReason::kStalled,
            found + " The search for the best " + (objective == 0 ? "first" : "second") +
                " objective did not converge, so the front may go on beyond that end."};
  }
  return {StopReason::kConverged, found};
}

Stop Planner::verdict() const {
  if (is_any_running()) return {StopReason::kStalled, "No search has another design to try."};
  Stop stop = front_ ? verdict_on_front() : verdict_on_best_search();
  if (!multistart_ || history_.problem().dimension() == 0) return stop;
  const std::vector<Optimum> optima = front_ ? std::vector<Optimum>() : multistart_->optima();
  if (optima.empty()) {
    stop.explanation +=
        " Searches from all over the bounds found nothing better, but a better design may exist.";
  } else if (history_.problem().stated.has_objective) {
    if (!optima.front().is_converged) stop.reason = StopReason::kStalled;
    stop.explanation = "The search has found " + std::to_string(optima.size()) +
                       (optima.size() == 1 ? " local optimum" : " distinct local optima") +
                       ", and its latest starts have led to no other. A better one may exist.";
    if (!optima.front().is_converged)
      stop.explanation += " The search for the best one did not converge.";
  }
  return stop;
}

}  // namespace sextant::searches
