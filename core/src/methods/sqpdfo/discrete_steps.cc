#include "core/src/methods/sqpdfo/discrete_steps.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/src/problem/allowed_values.h"
#include "core/src/subproblem/shifted.h"

namespace sextant::sqpdfo {
namespace {

/// In steps of a variable: enough to move two of them at once, and the continuous ones with them.
constexpr double kLeastRadiusInSteps = 2.0;
/// In multiples of the objective's slope. Allowed values rarely lie on a limit, so a penalty near
/// the multiplier would prefer infeasible ones. An infinite one would trust the models too much.
constexpr double kDiscretePenalty = 100.0;
/// Where the discrete variables use up the radius, the others keep this share of it.
constexpr double kLeastContinuousShare = 0.5;
/// Each node costs a subproblem. After so many, the tree is followed depth first to one more step.
constexpr int kMostNodes = 150;

}  // namespace

DiscreteSubproblem::DiscreteSubproblem(const TrialStep& trial, double radius, Exclusion is_excluded)
    : trial_(trial),
      problem_(trial.observations.problem()),
      centre_(trial.observations.history()[trial.centre].point),
      is_excluded_(std::move(is_excluded)),
      row_lengths_((trial.frame.units.asDiagonal() * problem_.space.polytope().normals)
                       .colwise()
                       .norm()
                       .transpose()),
      radius_(radius) {
  for (const DiscreteRow& each : problem_.space.discrete_rows()) {
    const double value = centre_[each.variable];
    for (const double direction : {-1.0, 1.0}) {
      const double next =
          next_allowed(problem_.stated.variables[each.variable], value, direction).value_or(value);
      radius_ = std::max(radius_, kLeastRadiusInSteps * std::abs(row_value(each, next)));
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
  const double rate = problem_.stated.has_objective ? trial_.rate : 1.0;
  return step.values[0] + kDiscretePenalty * rate *
                              trial_.local.weights.dot(trial_.local.violations_of(step.values));
}

DiscreteSubproblem::Limits DiscreteSubproblem::bounds() const {
  Limits limits;
  for (const Variable& each : problem_.stated.variables) {
    limits.lower.push_back(each.lower);
    limits.upper.push_back(each.upper);
  }
  return limits;
}

/// None if no design within `reach` radii of the centre is inside the limits and the rows.
std::optional<DiscreteSubproblem::Node> DiscreteSubproblem::solve(Limits limits,
                                                                  const LinearRows& rows,
                                                                  double reach) const {
  LinearRows within = rows;
  for (const DiscreteRow& each : problem_.space.discrete_rows()) {
    const double lower = limits.lower[each.variable];
    within.lower[each.row] = std::isinf(lower) ? lower : row_value(each, lower);
    within.upper[each.row] = row_value(each, limits.upper[each.variable]);
  }
  const QuadraticSolution nearest = project(0.0 * trial_.frame.centre, within);
  if (!nearest.solved || nearest.x.norm() > reach * radius_) return std::nullopt;

  within = within.around(nearest.x);
  within.lower = within.lower.cwiseMin(0.0);
  within.upper = within.upper.cwiseMax(0.0);
  const LocalProblem& local = trial_.local;
  const Shifted functions(trial_.model, nearest.x, Vector::Zero(trial_.outputs.size()));
  const double radius = std::sqrt(
      std::max(square(radius_) - nearest.x.squaredNorm(), square(kLeastContinuousShare * radius_)));
  Step step =
      surrogate_step(trial_.model,
                     {functions, local.lower, local.upper, local.weights, std::move(within)},
                     nearest.x, radius)
          .step;
  step.offset += nearest.x;
  Point point = problem_.space.unchecked_point(trial_.frame.coordinates(step.offset));
  const double merit = merit_of(step);
  if (!std::isfinite(merit)) return std::nullopt;
  return Node{std::move(limits), {std::move(step), std::move(point), merit}};
}

/// A fractional variable gives two children. Otherwise the node's own values are cut out of it, so
/// that the next best ones can be found.
std::vector<DiscreteSubproblem::Limits> DiscreteSubproblem::children_of(const Node& node) const {
  std::vector<Limits> children;
  Limits rest = node.limits;
  const auto add_both_sides = [&](Index i, double value) {
    for (const double direction : {-1.0, 1.0}) {
      const auto next = next_allowed(problem_.stated.variables[i], value, direction);
      if (!next || *next < rest.lower[i] || *next > rest.upper[i]) continue;
      Limits& child = children.emplace_back(rest);
      (direction > 0.0 ? child.lower : child.upper)[i] = *next;
    }
  };
  const Point& point = node.relaxed.point;
  if (const std::optional<DiscreteRow> fractional = problem_.space.fractional_row(point)) {
    add_both_sides(fractional->variable, point[fractional->variable]);
    return children;
  }
  for (const DiscreteRow& each : problem_.space.discrete_rows()) {
    const Index i = each.variable;
    const double value = nearest_allowed(problem_.stated.variables[i], point[i]);
    add_both_sides(i, value);
    rest.lower[i] = rest.upper[i] = value;
  }
  return children;
}

std::vector<DiscreteStep> DiscreteSubproblem::branch(Limits root, Index count, double merit_limit,
                                                     double reach) const {
  std::vector<DiscreteStep> found;
  std::multimap<double, Node> open;
  int solved = 0;
  const auto add = [&](Limits limits) {
    ++solved;
    std::optional<Node> node = solve(std::move(limits), trial_.local.rows, reach);
    if (node && node->relaxed.merit < merit_limit) {
      const double merit = node->relaxed.merit;
      open.emplace(merit, std::move(*node));
    }
  };
  add(std::move(root));
  while (!open.empty() && solved < 2 * kMostNodes + 2 * std::ssize(centre_)) {
    const Node node = std::move(open.extract(open.begin()).mapped());
    if (!problem_.space.fractional_row(node.relaxed.point)) {
      DiscreteStep leaf = node.relaxed;
      leaf.point = problem_.space.point(trial_.frame.coordinates(leaf.step.offset));
      if (!is_excluded_(leaf.point)) found.push_back(std::move(leaf));
    }
    if (std::ssize(found) >= (solved < kMostNodes ? count : 1)) break;
    if (solved >= kMostNodes) open.clear();
    for (Limits& child : children_of(node)) add(std::move(child));
  }
  std::ranges::stable_sort(found, {}, &DiscreteStep::merit);
  return found;
}

std::vector<DiscreteStep> DiscreteSubproblem::best_steps(Index count, double merit_limit,
                                                         double reach) const {
  if (count <= 0) return {};
  return branch(bounds(), count, merit_limit, reach);
}

std::optional<DiscreteStep> DiscreteSubproblem::neighbour(Index variable, double value) const {
  Limits only{centre_, centre_};
  only.lower[variable] = only.upper[variable] = value;
  const LinearRows& rows = trial_.local.rows;
  std::optional<Node> node = solve(only, rows, kInfinity);
  // A neighbour is tried even if the simulation is expected to fail there.
  if (!node) node = solve(only, rows.subset(first_indices(row_lengths_.size())), kInfinity);
  if (node) {
    node->relaxed.point = problem_.space.point(trial_.frame.coordinates(node->relaxed.step.offset));
    return node->relaxed;
  }
  // The linear constraints need another variable to follow.
  Limits others = bounds();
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
