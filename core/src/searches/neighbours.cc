#include "core/src/searches/neighbours.h"

#include <algorithm>

#include "core/src/problem/allowed_values.h"

namespace sextant::searches {

std::vector<Point> neighbours_of(const ReducedProblem& problem, const Point& point) {
  std::vector<Point> neighbours;
  for (const DiscreteRow& each : problem.space.discrete_rows()) {
    const Variable& variable = problem.stated.variables[each.variable];
    for (const double direction : {-1.0, 1.0}) {
      const std::optional<double> next = next_allowed(variable, point[each.variable], direction);
      if (!next) continue;
      Point neighbour = point;
      neighbour[each.variable] = *next;
      if (problem.space.admits(neighbour)) neighbours.push_back(std::move(neighbour));
    }
  }
  return neighbours;
}

bool are_within_one_step(const ReducedProblem& problem, const Point& a, const Point& b) {
  return std::ranges::all_of(problem.space.discrete_rows(), [&](const DiscreteRow& each) {
    const Index i = each.variable;
    return a[i] == b[i] || a[i] == next_allowed(problem.stated.variables[i], b[i], a[i] - b[i]);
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

}  // namespace sextant::searches
