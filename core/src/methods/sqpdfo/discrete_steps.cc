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
    const Variable& variable = problem_.stated.variables[each.variable];
    if (variable.is_choice()) continue;
    for (const double next : neighbouring_values(variable, centre_[each.variable])) {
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
  if (!nearest.solved) return std::nullopt;
  // Another option needs other sizes, however short the last steps were.
  const Index ordered = problem_.space.ordered_dimension();
  const bool has_other_options = nearest.x.tail(nearest.x.size() - ordered).norm() > 1e-9;
  const double whole = std::max(
      radius_, has_other_options ? analysis_.parameters.option_radius * std::sqrt(ordered) : 0.0);
  const double distance = nearest.x.head(ordered).norm();
  if (distance > reach * whole) return std::nullopt;

  const LocalProblem& local = analysis_.local;
  // Where the discrete variables use up the radius, the others keep half of it.
  const double radius = std::sqrt(std::max(square(whole) - square(distance), square(0.5 * whole)));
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
  const double share = analysis_.parameters.variables_for_all_nodes /
                       static_cast<double>(problem_.space.discrete_variables().size());
  const auto nodes =
      static_cast<int>(analysis_.parameters.best_first_nodes * std::min(1.0, square(share)));
  branch_and_bound(problem_.space, std::move(root), relax_or_prune, take, nodes,
                   2 * nodes + 4 * static_cast<int>(centre_.size()));
  std::ranges::stable_sort(found, {}, &DiscreteStep::merit);
  return found;
}

std::vector<DiscreteStep> DiscreteSubproblem::best_steps(Index count, double merit_limit,
                                                         double reach) const {
  if (count <= 0) return {};
  std::vector<DiscreteStep> steps =
      branch(bounds_of(problem_.space, centre_), count, merit_limit, reach);
  const Index with_same_options = std::ssize(steps);
  for (const DiscreteStep& root : other_options(count)) {
    if (root.merit >= merit_limit || std::ssize(steps) >= with_same_options + count) break;
    std::ranges::move(branch(bounds_of(problem_.space, root.point), 1, merit_limit, reach),
                      std::back_inserter(steps));
  }
  std::ranges::stable_sort(steps, {}, &DiscreteStep::merit);
  steps.resize(std::min(std::ssize(steps), count));
  return steps;
}

/// Choices may gain only together, along a valley. So their coordinates are relaxed, in several
/// radii, and rounded. Gives the centre with those options, where more than one differs.
std::vector<Point> DiscreteSubproblem::rounded_options() const {
  const SearchSpace& space = problem_.space;
  const LocalProblem& local = analysis_.local;
  const LocalProblem relaxed{local.functions, local.lower, local.upper, local.weights,
                             analysis_.frame.rows(space.polytope())};
  std::vector<Point> found;
  for (int k = 0; k < analysis_.parameters.relaxed_options && space.choices().size() > 1; ++k) {
    const double radius =
        std::ldexp(analysis_.parameters.option_radius * std::sqrt(space.dimension()), -k);
    const Step step = step_from(0.0 * analysis_.frame.centre, analysis_.model, relaxed, radius,
                                0.0 * analysis_.outputs);
    const Point nearest = space.unchecked_point(analysis_.frame.coordinates(step.offset));
    Point options = centre_;
    int changes = 0;
    for (const OptionAxes& each : space.choices()) {
      changes += nearest[each.choice()] != centre_[each.choice()] ? 1 : 0;
      options = space.with_value(std::move(options), each.choice(), nearest[each.choice()]);
    }
    if (changes > 1) found.push_back(std::move(options));
  }
  return found;
}

/// There are far too many combinations to try on the models. So each option is tried alone, and
/// then those combinations for which the sum of the gains alone is best.
std::vector<DiscreteStep> DiscreteSubproblem::other_options(Index count) const {
  const SearchSpace& space = problem_.space;
  std::vector<DiscreteStep> steps;
  const auto add = [&](const Point& options) {
    std::optional<DiscreteStep> step =
        relax(bounds_of(space, options), analysis_.local.rows, kInfinity);
    if (step) steps.push_back(std::move(*step));
    return step.has_value();
  };
  struct Combination {
    Point options;
    double merit = 0.0;
    int changes = 0;
  };
  const double unchanged = merit_of(analysis_.step);
  std::vector<Combination> best = {{centre_}};
  for (const OptionAxes& choice : space.choices()) {
    const Index i = choice.choice();
    const std::vector<Combination> before = best;
    for (const double option : neighbouring_values(space.variables()[i], centre_[i])) {
      if (!add(space.with_value(centre_, i, option))) continue;
      for (const Combination& each : before) {
        best.push_back({space.with_value(each.options, i, option),
                        each.merit + steps.back().merit - unchanged, each.changes + 1});
      }
    }
    std::ranges::stable_sort(best, {}, &Combination::merit);
    best.resize(std::min(std::ssize(best), count));
  }
  std::erase_if(best, [](const Combination& each) { return each.changes < 2; });
  for (Point& options : rounded_options()) {
    if (std::ranges::count(best, options, &Combination::options) == 0)
      best.push_back({std::move(options)});
  }
  for (const Combination& each : best) add(each.options);
  std::ranges::stable_sort(steps, {}, &DiscreteStep::merit);
  return steps;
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
  ValueRanges others = only;
  for (const Index i : problem_.space.discrete_variables()) {
    if (i == variable || problem_.stated.variables[i].is_choice()) continue;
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
  for (const Index i : problem_.space.discrete_variables()) {
    for (const double next : neighbouring_values(problem_.stated.variables[i], centre_[i])) {
      if (is_excluded_(problem_.space.with_value(centre_, i, next))) continue;
      std::optional<DiscreteStep> step = neighbour(i, next);
      if (step && !is_excluded_(step->point)) found.push_back(std::move(*step));
    }
  }
  std::ranges::stable_sort(found, {}, &DiscreteStep::merit);
  return found;
}

}  // namespace sextant::sqpdfo
