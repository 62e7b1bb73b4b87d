#include "core/src/searches/supervisor.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/initial_stencil.h"
#include "core/src/problem/allowed_values.h"
#include "core/src/problem/guessed_units.h"
#include "core/src/searches/local_search.h"
#include "core/src/searches/optima.h"
#include "core/src/searches/restarts.h"

namespace sextant::searches {
namespace {

/// Where the first search is to begin, if not at the best design.
std::optional<Point> other_first_design(const Round& round, const LocalSearch& search) {
  const ReducedProblem& problem = round.history.problem();
  const History stored = round.history.stored();
  // The optimum from before the lists were added shows the way, although it is not allowed.
  if (problem.stated.has_discrete_variables() && round.parameters.round_continuous_optimum) {
    const auto best = best_of(relaxed(problem.stated), problem.settings, stored);
    const auto at = best ? problem.space.coordinates(stored[*best].point) : std::nullopt;
    if (at && !problem.space.admits(stored[*best].point)) return problem.space.point(*at);
  }
  // The start holds what the user knows of the problem. The best of a sample may lie in a worse
  // valley.
  const auto was_requested = [](const Evaluation& each) {
    return is_requested(each.provenance.purpose);
  };
  if (search.id == 1 && std::ranges::any_of(stored, was_requested)) return problem.space.start();
  return std::nullopt;
}

}  // namespace

void begin_campaign(Round& round, std::string_view checkpoint) {
  const SharedHistory& history = round.history;
  const ReducedProblem& problem = history.problem();
  const bool is_global = problem.settings.search == Search::kGlobal;
  const bool has_front = problem.stated.has_second_objective;
  const Indices all = first_indices(history.size());
  const Index best = history.best({});
  State& state = round.state;
  state.units = Vector::Ones(problem.dimension());
  for (const Evaluation& each : history.stored())
    state.last_id = std::max(state.last_id, each.provenance.search);

  const double radius = problem.settings.initial_radius.value_or(round.parameters.first_radius);
  LocalSearch& search =
      begin_search(round, {.seeks_verdict = !is_global && !has_front, .best = best},
                   std::max<Index>(best, 0), radius);
  Run& run = search.runs[0];
  run.phase = Phase::kScaling;
  run.iterate.region = {radius, kStencilLength * radius / round.parameters.first_radius};
  run.awaited = all;
  std::erase_if(run.awaited, [&](Index i) { return !history.is_pending(i); });
  if (problem.stated.has_discrete_variables()) {
    // One outside the present bounds or at other constants would pass for a failure.
    std::ranges::copy_if(all, std::back_inserter(search.discrete.designs),
                         [&](Index i) { return problem.space.admits(history.point(i)); });
  }
  const std::optional<Point> other = other_first_design(round, search);
  if (const auto start =
          other ? round.history.add(*other, {Purpose::kInitialSample, search.id}) : std::nullopt) {
    run.awaited.push_back(run.iterate.centre = *start);
    if (problem.stated.has_discrete_variables()) search.discrete.designs.push_back(*start);
  }
  if (!is_global) return;
  state.exploration.candidates = all;
  std::erase(state.exploration.candidates, run.iterate.centre);
  if (!has_front && problem.dimension() > 0) recover_searches(round, checkpoint);
}

Supervisor::Supervisor(Round& round) : round_(round), history_(round.history) {
  const Problem& problem = history_.problem().stated;
  if (problem.has_second_objective) front_.emplace(round);
  if (history_.problem().settings.search == Search::kGlobal ||
      (front_ && std::ranges::all_of(problem.variables, has_both_bounds)))
    multistart_.emplace(round);
}

void Supervisor::fill_round() {
  std::vector<LocalSearch>& searches = round_.state.searches;
  if (multistart_ && !front_ && round_.state.are_units_known && !multistart_->has_found_all()) {
    // Running searches would fill a wide round, so one slot in eight is kept for what the model of
    // the whole box suggests. Beyond four, its suggestions are poor.
    const Index count = std::min<Index>(4, history_.room() / 8);
    for (Index k = 0; k < count; ++k) {
      if (!multistart_->add_promising_point({})) break;
    }
  }
  // Searches may end without a design, as when stored results answer them, so there is a cap.
  for (int beginnings = 0; beginnings < 10000; ++beginnings) {
    has_had_turn_.resize(searches.size());
    for (std::size_t i = 0; i < searches.size() && history_.room() > 0; ++i) {
      if (searches[i].is_running() && !has_had_turn_[i]) advance_search(i);
    }
    if (history_.room() <= 0 || !begin_more()) return;
  }
}

void Supervisor::advance_search(std::size_t index) {
  LocalSearch& search = round_.state.searches[index];
  if (front_) front_->adjust_limit(search);
  update_best(round_, search);
  if (multistart_ && index > 0 && multistart_->merge(search)) return;
  const Index before = history_.size();
  do {
    if (!front_ || !front_->give_up(search)) advance(round_, search, share_of(search));
  } while (front_ && front_->try_again(search));
  has_had_turn_[index] = search.is_running();

  Exploration& exploration = round_.state.exploration;
  const bool is_finishing = search.seeks_verdict || search.gap;
  (is_finishing ? exploration.spent_finishing : exploration.spent_finding) +=
      history_.size() - before;
}

/// A step and a gradient's worth of geometry points are all that a search can use well. One in a
/// gap has its neighbours' models, and needs only the step.
Index Supervisor::share_of(const LocalSearch& search) const {
  if (search.gap) return 1;
  const bool is_alone = front_ ? !round_.state.are_units_known : !multistart_;
  return is_alone ? history_.room() + count_pending(round_, search)
                  : history_.problem().dimension() + 2;
}

bool Supervisor::begin_more() {
  if (front_) return round_.state.are_units_known && begin_more_for_front(*front_);
  if (multistart_) return begin_more_for_optima(*multistart_);
  return !round_.state.is_any_running() &&
         (return_to_best(round_, {}, /*seeks_verdict=*/true) || restart(round_));
}

bool Supervisor::begin_more_for_optima(Multistart& multistart) {
  const bool has_found_all = multistart.has_found_all();
  if ((has_found_all || multistart.is_finishing_due()) && multistart.resume_best()) return true;
  return has_found_all
             ? !round_.state.is_any_running() && return_to_best(round_, {}, /*seeks_verdict=*/true)
             : multistart.explore();
}

/// The front that is at hand is covered first, before other pieces are looked for.
bool Supervisor::begin_more_for_front(FrontSearch& front) {
  if (multistart_ && !multistart_->has_found_all()) {
    if (front.begin_searches(round_.parameters.gap_before_exploring)) return true;
    if (multistart_->is_finishing_due() && front.begin_searches()) return true;
    return multistart_->explore();
  }
  if (front.begin_searches()) return true;
  return !round_.state.is_any_running() && (front.finish() || restart(round_));
}

}  // namespace sextant::searches
