// The members of SearchSpace that put a point onto the allowed values of discrete variables.
#include <algorithm>
#include <cmath>

#include "core/src/problem/allowed_values.h"
#include "core/src/problem/branch_and_bound.h"
#include "core/src/problem/text.h"
#include "sextant/choices.h"

namespace sextant {
namespace {

/// In units. The solvers of subproblems meet a row more accurately than this.
constexpr double kOffAllowedValue = 1e-8;
/// Each node costs one projection. Linear constraints that take more are a puzzle of their own.
constexpr int kMostRoundingNodes = 4000;
/// In units: enough to outweigh the rounding of a linear constraint's terms.
constexpr double kRoundingMargin = 1e-12;

bool takes_few_values(const Variable& variable) {
  return variable.is_discrete() || variable.is_constant;
}

}  // namespace

/// `row_variables` has the variable whose bounds each row has, or a negative number.
void SearchSpace::find_discrete_rows(const Indices& row_variables) {
  for (Index row = 0; row < std::ssize(row_variables); ++row) {
    const Index variable = row_variables[row];
    if (variable < 0 || !takes_few_values(variables_[variable])) continue;
    const auto found = std::ranges::find(dependent_, variable);
    discrete_rows_.push_back(
        {variable, row,
         found == dependent_.end() ? 0.0 : dependent_offset_[found - dependent_.begin()]});
  }
}

Indices SearchSpace::discrete_variables() const {
  Indices variables;
  for (const DiscreteRow& each : discrete_rows_) {
    if (variables.empty() || variables.back() != each.variable) variables.push_back(each.variable);
  }
  return variables;
}

double SearchSpace::row_value(const DiscreteRow& discrete, double value) const {
  if (discrete.at_options.size() > 0) return discrete.at_options[static_cast<Index>(value)];
  return axes_[discrete.variable].coordinate(value) - discrete.offset;
}

Point SearchSpace::with_value(Point point, Index variable, double value) const {
  point[variable] = value;
  return with_properties(variables_, std::move(point));
}

void SearchSpace::refuse_start_off_allowed_values() const {
  if (std::ranges::none_of(variables_, &Variable::is_discrete) || admits(start_)) return;
  std::vector<std::string> names;
  std::ranges::transform(linear_, std::back_inserter(names), &Constraint::name);
  throw InvalidProblem(InvalidProblem::Part::kConstraint, names.back(),
                       "no allowed values of the variables were found that satisfy " +
                           list_text(names) + "; give a start that does, or loosen a constraint");
}

Point SearchSpace::rounded(Point point) const {
  for (std::size_t i = 0; i < point.size(); ++i) {
    if (takes_few_values(variables_[i])) point[i] = nearest_allowed(variables_[i], point[i]);
  }
  return with_properties(variables_, std::move(point));
}

std::optional<DiscreteRow> SearchSpace::fractional_row(const Point& point) const {
  std::optional<DiscreteRow> coarsest;
  double widest = 0.0;
  for (const DiscreteRow& each : discrete_rows_) {
    const Variable& variable = variables_[each.variable];
    const double value = point[each.variable];
    const double nearest = nearest_allowed(variable, value);
    if (std::abs(row_value(each, value) - row_value(each, nearest)) <= kOffAllowedValue) continue;
    const double other = next_allowed(variable, nearest, value - nearest).value_or(value);
    const double gap = std::abs(row_value(each, other) - row_value(each, nearest));
    if (gap <= widest) continue;
    widest = gap;
    coarsest = each;
  }
  return coarsest;
}

/// Branches depth first, the nearer side first, until a projection lies on allowed values.
std::optional<Point> SearchSpace::allowed_point_near(const Vector& coordinates) const {
  struct Projection {
    Point point;
    double merit = 0.0;
    Vector x;
  };
  const auto relax = [&](const ValueRanges& node) -> std::optional<Projection> {
    LinearRows rows = polytope_;
    for (const DiscreteRow& each : discrete_rows_) {
      const double lower = node.lower[each.variable];
      rows.lower[each.row] = std::isinf(lower) ? lower : row_value(each, lower);
      rows.upper[each.row] = row_value(each, node.upper[each.variable]);
    }
    const QuadraticSolution nearest = project(coordinates, rows);
    if (!nearest.solved) return std::nullopt;
    return Projection{unchecked_point(nearest.x), (nearest.x - coordinates).norm(), nearest.x};
  };
  std::optional<Point> found;
  const auto take = [&](const Projection& leaf) {
    if (Point point = with_discrete_values_of(rounded(leaf.point), leaf.x); admits(point))
      found = std::move(point);
    return found.has_value();
  };
  branch_and_bound(*this, bounds_of(*this, unchecked_point(coordinates)), relax, take,
                   /*best_first_nodes=*/0, kMostRoundingNodes);
  return found;
}

/// The continuous variables are moved inside the inequalities, where they have room for that.
Point SearchSpace::with_discrete_values_of(const Point& point, const Vector& near) const {
  Point found = point;
  LinearRows rows = polytope_;
  for (const DiscreteRow& each : discrete_rows_)
    rows.lower[each.row] = rows.upper[each.row] = row_value(each, point[each.variable]);
  // Row -1 is none: the first pass only makes the equalities exact.
  for (Index row = -1; row < std::ssize(inequalities_); ++row) {
    LinearRows tighter = rows;
    if (row >= 0) {
      tighter.lower[row] += kRoundingMargin;
      tighter.upper[row] -= kRoundingMargin;
    }
    const QuadraticSolution inside = project(near, tighter);
    if (!inside.solved) continue;
    rows = std::move(tighter);
    found = rounded(unchecked_point(inside.x));
    if (inequalities_hold(found)) break;
  }
  return found;
}

}  // namespace sextant
