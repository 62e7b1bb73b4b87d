#include "core/src/methods/sqpdfo/discrete_steps.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/allowed_values.h"

namespace sextant::sqpdfo {

DiscreteSubproblem::DiscreteSubproblem(const Analysis& analysis, Exclusion is_excluded)
    : analysis_(analysis),
      problem_(analysis.observations.problem()),
      centre_(analysis.observations.history()[analysis.centre].point),
      is_excluded_(std::move(is_excluded)),
      row_lengths_((analysis.frame.units.asDiagonal() * problem_.space.polytope().normals)
                       .colwise()
                       .norm()
                       .transpose()),
      radius_(analysis.region.radius()) {
  for (const DiscreteRow& each : problem_.space.discrete_rows()) {
    const double value = centre_[each.variable];
    for (const double direction : {-1.0, 1.0}) {
      const double next =
          next_allowed(problem_.stated.variables[each.variable], value, direction).value_or(value);
      radius_ = std::max(
          radius_, analysis.parameters.least_radius_in_steps * std::abs(row_value(each, next)));
    }
  }
}

double DiscreteSubproblem::row_value(const DiscreteRow& discrete, double value) const {
  const SearchSpace& space = problem_.space;
  return (space.row_value(discrete, value) -
          space.row_value(discrete, centre_[discrete.variable])) /
         row_lengths_[discrete.row];
}

double DiscreteSubproblem::merit_of(const Step& step) const {
  const double rate = problem_.stated.has_objective ? analysis_.rate : 1.0;
  return step.values[0] +
         analysis_.parameters.discrete_penalty * rate *
             analysis_.local.weights.dot(analysis_.local.violations_of(step.values));
}

/// None if no design within `reach` radii of the centre is inside the node and the rows.
std::optional<DiscreteStep> DiscreteSubproblem::relax(const ValueRanges& node,
                                                      const LinearRows& rows, double reach) const {
  LinearRows within = rows;
  for (const DiscreteRow& each : problem_.space.discrete_rows()) {
    const double lower = node.lower[each.variable];
    within.lower[each.row] = std::isinf(lower) ? lower : row_value(each, lower);
    within.upper[each.row] = row_value(each, node.upper[each.variable]);
  }
  const QuadraticSolution nearest = project(0.0 * analysis_.frame.centre, within);
  if (!nearest.solved || nearest.x.norm() > reach * radius_) return std::nullopt;

  const LocalProblem& local = analysis_.local;
  // Where the discrete variables use up the radius, the others keep half of it.
  const double radius =
      std::sqrt(std::max(square(radius_) - nearest.x.squaredNorm(), square(0.5 * radius_)));
  Step step = step_from(nearest.x, analysis_.model,
                        {local.functions, local.lower, local.upper, local.weights, within}, radius,
                        0.0 * analysis_.outputs);
  Point point = problem_.space.unchecked_point(analysis_.frame.coordinates(step.offset));
  const double merit = merit_of(step);
  if (!std::isfinite(merit)) return std::nullopt;
  return DiscreteStep{std::move(step), std::move(point), merit};
}

std::vector<DiscreteStep> DiscreteSubproblem::branch(ValueRanges root, Index count,
                                                     double merit_limit, double reach) const {
  std::vector<DiscreteStep> found;
  const auto relax_or_prune = [&](const ValueRanges& node) {
    std::optional<DiscreteStep> solution = relax(node, analysis_.local.rows, reach);
    return solution && solution->merit < merit_limit ? solution : std::nullopt;
  };
  const auto take = [&](DiscreteStep leaf) {
    leaf.point = problem_.space.point(analysis_.frame.coordinates(leaf.step.offset));
    if (!is_excluded_(leaf.point)) found.push_back(std::move(leaf));
    return std::ssize(found) >= count;
  };
  const int nodes = analysis_.parameters.best_first_nodes;
  branch_and_bound(problem_.space, std::move(root), relax_or_prune, take, nodes,
                   2 * (nodes + static_cast<int>(centre_.size())));
  std::ranges::stable_sort(found, {}, &DiscreteStep::merit);
  return found;
}

std::vector<DiscreteStep> DiscreteSubproblem::best_steps(Index count, double merit_limit,
                                                         double reach) const {
  if (count <= 0) return {};
  return branch(bounds_of(problem_.space), count, merit_limit, reach);
}

std::optional<DiscreteStep> DiscreteSubproblem::neighbour(Index variable, double value) const {
  ValueRanges only{centre_, centre_};
  only.lower[variable] = only.upper[variable] = value;
  const LinearRows& rows = analysis_.local.rows;
  std::optional<DiscreteStep> node = relax(only, rows, kInfinity);
  // A neighbour is tried even if the simulation is expected to fail there.
  if (!node) node = relax(only, rows.subset(first_indices(row_lengths_.size())), kInfinity);
  if (node) {
    node->point = problem_.space.point(analysis_.frame.coordinates(node->step.offset));
    return node;
  }
  // The linear constraints need another variable to follow.
  ValueRanges others = bounds_of(problem_.space);
  others.lower[variable] = others.upper[variable] = value;
  for (const DiscreteRow& each : problem_.space.discrete_rows()) {
    const Index i = each.variable;
    if (i == variable) continue;
    others.lower[i] =
        next_allowed(problem_.stated.variables[i], centre_[i], -1.0).value_or(centre_[i]);
    others.upper[i] =
        next_allowed(problem_.stated.variables[i], centre_[i], 1.0).value_or(centre_[i]);
  }
  std::vector<DiscreteStep> steps = branch(std::move(others), 1, kInfinity, kInfinity);
  return steps.empty() ? std::nullopt : std::optional(std::move(steps.front()));
}

std::vector<DiscreteStep> DiscreteSubproblem::neighbours() const {
  std::vector<DiscreteStep> found;
  for (const DiscreteRow& each : problem_.space.discrete_rows()) {
    const Index i = each.variable;
    for (const double direction : {-1.0, 1.0}) {
      Point next = centre_;
      next[i] = next_allowed(problem_.stated.variables[i], centre_[i], direction).value_or(next[i]);
      if (next == centre_ || is_excluded_(next)) continue;
      std::optional<DiscreteStep> step = neighbour(i, next[i]);
      if (step && !is_excluded_(step->point)) found.push_back(std::move(*step));
    }
  }
  std::ranges::stable_sort(found, {}, &DiscreteStep::merit);
  return found;
}

}  // namespace sextant::sqpdfo
