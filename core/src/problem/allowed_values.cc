#include "core/src/problem/allowed_values.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sextant {

Variable with_allowed_bounds(Variable variable) {
  if (!variable.is_discrete()) return variable;
  std::vector<double>& values = variable.values;
  if (variable.is_choice()) {
    variable.lower = 0.0;
    variable.upper = static_cast<double>(variable.options.size() - 1);
  } else if (variable.is_property()) {
    variable.lower = std::ranges::min(variable.option_values);
    variable.upper = std::ranges::max(variable.option_values);
  } else if (values.empty()) {
    // Adding 0 turns -0 into 0, which is how a simulator expects it.
    variable.lower = std::ceil(variable.lower) + 0.0;
    variable.upper = std::floor(variable.upper) + 0.0;
  } else {
    std::erase_if(values,
                  [&](double each) { return each < variable.lower || each > variable.upper; });
    std::ranges::sort(values);
    values.erase(std::ranges::unique(values).begin(), values.end());
    variable.lower = values.empty() ? kInfinity : values.front();
    variable.upper = values.empty() ? -kInfinity : values.back();
  }
  if (variable.lower <= variable.upper) variable.start = nearest_allowed(variable, variable.start);
  return variable;
}

Problem with_allowed_bounds(Problem problem) {
  for (Variable& each : problem.variables) each = with_allowed_bounds(std::move(each));
  return problem;
}

double nearest_allowed(const Variable& variable, double value) {
  if (variable.is_constant) return variable.start;
  value = std::clamp(value, variable.lower, variable.upper);
  if (variable.values.empty())
    return variable.integer || variable.is_choice() ? std::round(value) + 0.0 : value;
  const auto above = std::ranges::lower_bound(variable.values, value);
  if (above == variable.values.begin()) return *above;
  return *above - value < value - *(above - 1) ? *above : *(above - 1);
}

std::optional<double> next_allowed(const Variable& variable, double value, double direction) {
  if (variable.is_constant) return std::nullopt;
  if (direction > 0.0 ? value >= variable.upper : value <= variable.lower) return std::nullopt;
  if (variable.values.empty())
    return direction > 0.0 ? std::floor(value) + 1.0 : std::ceil(value) - 1.0;
  return direction > 0.0 ? *std::ranges::upper_bound(variable.values, value)
                         : *(std::ranges::lower_bound(variable.values, value) - 1);
}

std::vector<double> neighbouring_values(const Variable& variable, double value) {
  std::vector<double> neighbours;
  for (const double direction : {-1.0, 1.0}) {
    std::optional<double> next = next_allowed(variable, value, direction);
    for (; next;
         next = variable.is_choice() ? next_allowed(variable, *next, direction) : std::nullopt)
      neighbours.push_back(*next);
  }
  return neighbours;
}

bool have_same_discrete_values(const Problem& problem, const Point& a, const Point& b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a[i] != b[i] && problem.variables[i].is_discrete()) return false;
  }
  return true;
}

Problem with_discrete_fixed(Problem problem, const Point& point) {
  for (std::size_t i = 0; i < point.size(); ++i) {
    Variable& variable = problem.variables[i];
    if (variable.is_discrete()) variable = {variable.name, point[i], point[i], point[i]};
  }
  return problem;
}

Problem relaxed(Problem problem) {
  for (Variable& each : problem.variables) {
    each.integer = false;
    each.values.clear();
  }
  return problem;
}

}  // namespace sextant
