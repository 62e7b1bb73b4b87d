#include "core/src/problem/branch_and_bound.h"

#include "core/src/problem/allowed_values.h"

namespace sextant {

ValueRanges bounds_of(const SearchSpace& space, const Point& options) {
  ValueRanges ranges{options, options};
  for (std::size_t i = 0; i < options.size(); ++i) {
    if (space.variables()[i].is_choice() || space.variables()[i].is_constant) continue;
    ranges.lower[i] = space.variables()[i].lower;
    ranges.upper[i] = space.variables()[i].upper;
  }
  return ranges;
}

std::vector<ValueRanges> children_of(const SearchSpace& space, ValueRanges node,
                                     const Point& solution) {
  std::vector<ValueRanges> children;
  const auto add_both_sides = [&](Index i, double value) {
    for (const double direction : {-1.0, 1.0}) {
      const auto next = next_allowed(space.variables()[i], value, direction);
      if (!next || *next < node.lower[i] || *next > node.upper[i]) continue;
      ValueRanges& child = children.emplace_back(node);
      (direction > 0.0 ? child.lower : child.upper)[i] = *next;
    }
  };
  if (const std::optional<DiscreteRow> fractional = space.fractional_row(solution)) {
    add_both_sides(fractional->variable, solution[fractional->variable]);
    return children;
  }
  for (const Index i : space.discrete_variables()) {
    const double value = nearest_allowed(space.variables()[i], solution[i]);
    add_both_sides(i, value);
    node.lower[i] = node.upper[i] = value;
  }
  return children;
}

}  // namespace sextant
