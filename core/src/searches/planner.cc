#include "core/src/searches/planner.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/sampling_region.h"
#include "core/src/problem/guessed_units.h"
#include "core/src/searches/local_search.h"

namespace sextant::searches {
namespace {

/// Discrete values are compared once their runs gain less than this share of the objective's size.
constexpr double kNegligibleAmongValues = 1e-5;
/// As in sqpdfo: a search that ends infeasible is followed by so many others, which begin this many
/// units from the start along each variable, and one more each time.
constexpr std::size_t kMostInfeasibleRestarts = 4;
constexpr double kInfeasibleRestartDistance = 1.5;
constexpr double kRestartRadius = 0.5;
/// As a share of the front's extent: a front with such gaps is of use already.
constexpr double kGapBeforeExploring = 0.03;
/// Running searches would fill a wide round, so one slot in so many is kept for what the model of
/// the whole box suggests. Its later suggestions are poor, and each costs a fit.
constexpr Index kSlotsPerModelPoint = 8;
constexpr Index kMostModelPoints = 4;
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
  const Problem& problem = history_.problem().stated;
  if (problem.has_second_objective) front_.emplace(round);
  if (history_.problem().settings.search == Search::kGlobal ||
      (front_ && std::ranges::all_of(problem.variables, has_both_bounds)))
    multistart_.emplace(round);
}

void Planner::fill_round() {
  std::vector<LocalSearch>& searches = round_.state.searches;
  if (multistart_ && !front_ && round_.state.are_units_known && !multistart_->has_found_all()) {
    const Index count = std::min(kMostModelPoints, history_.room() / kSlotsPerModelPoint);
    for (Index k = 0; k < count; ++k) {
      if (!multistart_->add_promising_point({})) break;
    }
  }
  for (int beginnings = 0; beginnings < kMostBeginnings; ++beginnings) {
    has_had_turn_.resize(searches.size());
    for (std::size_t i = 0; i < searches.size() && history_.room() > 0; ++i) {
      if (searches[i].is_running() && !has_had_turn_[i]) advance_search(i);
    }
    if (history_.room() <= 0 || !begin_more()) return;
  }
}

void Planner::advance_search(std::size_t index) {
  LocalSearch& search = round_.state.searches[index];
  if (multistart_ && index > 0 && multistart_->merge(search)) return;
  const Index before = history_.size();
  do {
    if (front_) front_->adjust_limit(search);
    if (!front_ || !front_->give_up(search)) advance(round_, search, share_of(search));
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
  const bool is_alone = front_ ? !round_.state.are_units_known : !multistart_;
  return is_alone ? history_.width() : history_.problem().dimension() + 2;
}

bool Planner::begin_more() {
  if (front_) return round_.state.are_units_known && begin_more_for_front(*front_);
  if (multistart_) return begin_more_for_optima(*multistart_);
  return !round_.state.is_any_running() && (search_from_best() || restart_if_infeasible());
}

bool Planner::begin_more_for_optima(Multistart& multistart) {
  const bool has_found_all = multistart.has_found_all();
  if ((has_found_all || multistart.is_finishing_due()) && multistart.resume_best()) return true;
  return has_found_all ? !round_.state.is_any_running() && search_from_best()
                       : multistart.explore();
}

/// The front that is at hand is covered first, before other pieces are looked for.
bool Planner::begin_more_for_front(FrontSearch& front) {
  if (multistart_ && !multistart_->has_found_all()) {
    if (front.begin_searches(kGapBeforeExploring)) return true;
    if (multistart_->is_finishing_due() && front.begin_searches()) return true;
    return multistart_->explore();
  }
  if (front.begin_searches()) return true;
  return !round_.state.is_any_running() && (restart_if_infeasible() || front.finish());
}

/// The best design may be one that no search has seen, such as a sample point or a control.
bool Planner::search_from_best() {
  const Index best = history_.best({});
  if (best < 0) return false;
  const Standing standing = history_.standing(best);
  const double negligible = kNegligibleAmongValues * history_.size_of(0, best);
  const bool is_reached = std::ranges::any_of(round_.state.searches, [&](const LocalSearch& each) {
    if (!each.has_result || each.status == Status::kPaused) return false;
    const Standing reached = history_.standing(each.best);
    return !standing.feasible() ||
           (reached.feasible() && reached.objective <= standing.objective + negligible);
  });
  if (is_reached) return false;
  begin_search(round_, {.stage = Stage::kVerdict, .negligible_share = kNegligibleAmongValues}, best,
               kRestartRadius);
  return true;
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

}  // namespace sextant::searches
