#include "core/src/searches/neighbours.h"

#include <algorithm>
#include <set>

#include "core/src/problem/allowed_values.h"
#include "core/src/problem/text.h"

namespace sextant::searches {
namespace {

std::string text_on_options(const SharedHistory& history) {
  const SearchSpace& space = history.problem().space;
  std::vector<std::string> names;
  double combinations = 1.0;
  for (const OptionAxes& each : space.choices()) {
    if (each.dimension() > 0) names.push_back(space.variables()[each.choice()].name);
    combinations *= static_cast<double>(each.positions().cols());
  }
  if (names.empty()) return "";
  std::set<Point> simulated;
  for (Index i = 0; i < history.size(); ++i) {
    if (!space.admits(history.point(i))) continue;
    Point options;
    for (const OptionAxes& each : space.choices())
      options.push_back(history.point(i)[each.choice()]);
    simulated.insert(std::move(options));
  }
  const std::string text =
      " Each other option of " + list_text(names) + " was simulated" +
      (names.size() > 1 ? " in place of the best design's" : "") +
      ", and gave no better design. An option was dropped as soon as the models said that it "
      "cannot win, so it may not have reached its own optimum.";
  const double left = combinations - static_cast<double>(simulated.size());
  return left == 0.0 ? text
                     : text + " Of the " + number_text(combinations, 15) + " combinations, " +
                           number_text(left, 15) + (left == 1.0 ? " was" : " were") +
                           " never simulated, and only ruled out by the models.";
}

}  // namespace

std::vector<Point> neighbours_of(const ReducedProblem& problem, const Point& point) {
  std::vector<Point> neighbours;
  for (const Index i : problem.space.discrete_variables()) {
    for (const double next : neighbouring_values(problem.stated.variables[i], point[i])) {
      Point neighbour = problem.space.with_value(point, i, next);
      if (problem.space.admits(neighbour)) neighbours.push_back(std::move(neighbour));
    }
  }
  return neighbours;
}

bool are_within_one_step(const ReducedProblem& problem, const Point& a, const Point& b) {
  return std::ranges::all_of(problem.space.discrete_variables(), [&](Index i) {
    return a[i] == b[i] ||
           std::ranges::count(neighbouring_values(problem.stated.variables[i], b[i]), a[i]) > 0;
  });
}

Index failures_with(const SharedHistory& history, const LocalSearch& search, const Point& point) {
  Index failures = 0;
  for (const Index i : search.discrete.designs) {
    if (history.is_pending(i) ||
        !have_same_discrete_values(history.problem().stated, history.point(i), point))
      continue;
    if (history.is_eligible(i)) return 0;
    ++failures;
  }
  return failures;
}

std::string what_was_tried(const SharedHistory& history, const LocalSearch& search) {
  const std::vector<Variable>& variables = history.problem().stated.variables;
  std::vector<std::string> ordered;
  for (const Index i : history.problem().space.discrete_variables()) {
    if (!variables[i].is_choice() && !variables[i].is_constant)
      ordered.push_back(variables[i].name);
  }
  const Point& best = history.point(search.best);
  std::vector<std::string> failed;
  for (const Point& each : neighbours_of(history.problem(), best)) {
    if (failures_with(history, search, each) == 0) continue;
    const auto changed = std::ranges::mismatch(each, best).in1;
    const Variable& own = variables[changed - each.begin()];
    failed.push_back(own.name + " = " +
                     (own.is_choice() ? own.options[static_cast<std::size_t>(*changed)]
                                      : number_text(*changed)));
  }
  return (ordered.empty() ? ""
                          : " The neighbouring values of " + list_text(ordered) +
                                " were tried, and gave no better design.") +
         text_on_options(history) +
         (failed.empty()
              ? ""
              : " With " + list_text(failed) + ", every simulation that was tried failed.");
}

}  // namespace sextant::searches
