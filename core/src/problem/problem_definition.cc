#include "sextant/problem_definition.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/src/problem/search_space.h"

namespace sextant {

bool Variable::allows(double value) const {
  if (!values.empty()) return std::ranges::find(values, value) != values.end();
  if (is_constant) return value == start;
  if (is_property()) return std::ranges::find(option_values, value) != option_values.end();
  if (is_choice())
    return value == std::round(value) && value >= 0.0 &&
           value < static_cast<double>(options.size());
  return !integer || value == std::round(value);
}

bool Problem::has_discrete_variables() const {
  return std::ranges::any_of(variables, &Variable::is_discrete);
}

bool Problem::has_scatter() const {
  return std::ranges::any_of(variables,
                             [](const Variable& each) { return each.scatter.has_value(); });
}

bool Problem::is_judged_under_scatter() const {
  return has_moments || std::ranges::any_of(constraints, [](const Constraint& each) {
           return each.probability.has_value();
         });
}

double LinearForm::value_at(const Point& point) const {
  return std::inner_product(coefficients.begin(), coefficients.end(), point.begin(), 0.0) +
         constant;
}

InvalidProblem::InvalidProblem(Part part, std::string name, const std::string& message)
    : std::invalid_argument(message), part_(part), name_(std::move(name)) {}

Point starting_point(const Problem& problem) {
  return SearchSpace(problem).start();
}

int default_max_evaluations(const Problem& problem) {
  // The usual budget in comparisons of derivative-free methods: a hundred gradients' worth.
  const auto searched = std::ranges::count_if(problem.variables, &Variable::is_chosen);
  const auto scattered = std::ranges::count_if(
      problem.variables, [](const Variable& each) { return each.scatter.has_value(); });
  return static_cast<int>(100 * (searched + 1) +
                          (problem.is_judged_under_scatter() ? 100 * (scattered + 1) : 0));
}

}  // namespace sextant
