#include "core/src/searches/last_run.h"

#include <algorithm>

#include "core/src/model/sample.h"
#include "core/src/problem/allowed_values.h"
#include "core/src/problem/text.h"
#include "core/src/searches/neighbours.h"

namespace sextant::searches {
namespace {

/// In units: the run begins next to its optimum.
constexpr double kLastRadius = 0.05;

sqpdfo::Sqpdfo method_with_values_of(Index design, const SharedHistory& history, const Goal& goal) {
  return {with_discrete_fixed(history.goals().problem_of(goal), history.point(design)),
          history.problem().settings,
          {}};
}

/// With the discrete variables fixed, a constraint on them alone is constant. The run would take it
/// for a flag, and poll in vain.
std::optional<Stop> stop_for_discrete_constraint(const SharedHistory& history,
                                                 const LocalSearch& search,
                                                 const ReducedProblem& fixed) {
  const Observations here(fixed, history.of(search.goal));
  const Index best = search.best;
  if (fixed.dimension() == 0 || history.count_pending(search.own) > 0 ||
      !here.has_succeeded(best) ||
      !spans_space(
          here.offsets(here.succeeded(), here.coordinates(best), Vector::Ones(fixed.dimension()))))
    return std::nullopt;
  for (Index j = 0; j < fixed.constraint_count(); ++j) {
    const auto is_same = [&](Index i) {
      return !history.is_eligible(i) || here.outputs(i)[1 + j] == here.outputs(best)[1 + j];
    };
    if (violates(here, best, 1 + j) && std::ranges::all_of(here.succeeded(), is_same) &&
        !std::ranges::all_of(search.own, is_same)) {
      return Stop{StopReason::kInfeasible,
                  "The constraint " + fixed.constraint(j).name +
                      " is violated, and changes only with the discrete variables."};
    }
  }
  return std::nullopt;
}

std::string neighbours_text(const SharedHistory& history, const LocalSearch& search) {
  const ReducedProblem& problem = history.problem();
  std::vector<std::string> names;
  for (const DiscreteRow& each : problem.space.discrete_rows())
    names.push_back(problem.stated.variables[each.variable].name);
  const Point& best = history.point(search.best);
  std::vector<std::string> failed;
  for (const Point& each : neighbours_of(problem, best)) {
    if (failures_with(history, search, each) == 0) continue;
    const auto changed = std::ranges::mismatch(each, best).in1;
    failed.push_back(problem.stated.variables[changed - each.begin()].name + " = " +
                     number_text(*changed));
  }
  return "The neighbouring values of " + list_text(names) +
         " were tried, and gave no better design." +
         (failed.empty()
              ? ""
              : " With " + list_text(failed) + ", every simulation that was tried failed.");
}

}  // namespace

void begin_last_run(Round& round, LocalSearch& search) {
  search.is_fixed = true;
  const sqpdfo::Sqpdfo method = method_with_values_of(search.best, round.history, search.goal);
  sqpdfo::State& state = add_run(round, search, search.best, kLastRadius).state;
  // Fixing variables removes coordinates, and with linear equalities it may bring in others.
  const SearchSpace& all = round.history.problem().space;
  const SearchSpace& fixed = method.problem().space;
  std::vector<double> units(all.start().size(), 1.0);
  for (Index k = 0; k < all.dimension(); ++k) units[all.variable_of(k)] = state.units[k];
  state.units = state.shape = Vector::Ones(fixed.dimension());
  for (Index k = 0; k < fixed.dimension(); ++k) state.units[k] = units[fixed.variable_of(k)];
}

void advance_last_run(Round& round, LocalSearch& search, Index share) {
  const SharedHistory& history = round.history;
  Run& run = search.runs[0];
  const sqpdfo::Sqpdfo method = method_with_values_of(run.start, history, search.goal);
  std::optional<Stop> ended = stop_for_discrete_constraint(history, search, method.problem());
  if (!ended) ended = advance_run(round, search, run, method, {}, share);
  if (!ended) return;

  Stop stop = std::move(*ended);
  const bool is_feasible = history.standing(search.best, search.goal).feasible();
  if (is_feasible && !history.problem().stated.has_objective)
    return end_search(search, {StopReason::kConverged, "A design meets all constraints."});
  if (is_feasible && stop.reason == StopReason::kInfeasible)
    stop = sqpdfo::stalled("its steps led away from the feasible designs").stop;
  if (method.problem().dimension() == 0)
    stop.explanation = is_feasible ? "The design is feasible." : "No feasible design was found.";
  stop.explanation += " " + neighbours_text(history, search);
  end_search(search, stop);
}

}  // namespace sextant::searches
