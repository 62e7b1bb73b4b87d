#include "core/src/methods/sqpdfo/explanations.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/text.h"

namespace sextant::sqpdfo {
namespace {

/// Smaller multipliers of the least violation are the models' errors.
constexpr double kLeastObstacle = 1e-3;

/// The variables that are on a bound, beyond which the violation would fall.
std::vector<std::string> blocking_bounds(const Outlook& outlook, const State& state) {
  const ReducedProblem& problem = outlook.seen.problem();
  Matrix normals = state.shape.cwiseInverse().asDiagonal() * outlook.model.slopes();
  for (auto normal : normals.colwise()) normal.normalize();
  const Vector descent = normals.rightCols(state.weights.size()) * outlook.step.obstacles;
  std::vector<std::string> bounds;
  for (Index k = 0; k < descent.size(); ++k) {
    const Axis& axis = problem.space.axis_of(k);
    const Variable& variable = problem.variable(k);
    const bool rises = descent[k] > 0.0;
    const double room = (rises ? axis.highest() : axis.lowest()) - outlook.frame.centre[k];
    if (std::abs(descent[k]) > kLeastObstacle && std::abs(room) < 1e-6 * state.units[k]) {
      bounds.push_back(variable.name + (rises ? " <= " : " >= ") +
                       number_text(rises ? variable.upper : variable.lower, 10));
    }
  }
  return bounds;
}

}  // namespace

Stop stop_at_noise_floor(const Outlook& outlook, const State& state) {
  if (outlook.model.noise().isZero(0.0)) {
    return {
        StopReason::kConverged,
        "The design is feasible, and no step would gain more than the rounding of the outputs."};
  }
  return {StopReason::kConverged,
          "The design is feasible, and the noise floor is reached: no step would gain more than "
          "the noise of the outputs, which is worth about " +
              number_text(state.merit_noise, 2) + " of the objective."};
}

Stop stop_as_infeasible(const Outlook& outlook, const State& state) {
  std::vector<std::string> names;
  for (Index j = 0; j < outlook.step.obstacles.size(); ++j) {
    if (std::abs(outlook.step.obstacles[j]) > kLeastObstacle)
      names.push_back(outlook.seen.problem().constraint(j).name);
  }
  const std::vector<std::string> bounds = blocking_bounds(outlook, state);
  return {StopReason::kInfeasible,
          "No design that the search could reach meets " + list_text(names) +
              (names.size() > 1 ? " together" : "") +
              (bounds.empty() ? "" : " within the bounds " + list_text(bounds)) +
              ". Loosen a limit or a bound, or start from another design."};
}

Stop stop_at_hidden_constraint(const Outlook& outlook) {
  const Vector pulls = outlook.step.row_multipliers.tail(std::ssize(outlook.edges));
  std::vector<std::string> causes;
  for (Index k = 0; k < pulls.size(); ++k) {
    const Index output = outlook.edges[k].output;
    const std::string cause =
        output == 0 ? "the simulation fails"
                    : outlook.seen.problem().constraint(output - 1).name + " is violated";
    if (pulls[k] != 0.0 && std::ranges::count(causes, cause) == 0) causes.push_back(cause);
  }
  return {StopReason::kStalled, "The best design lies on the edge of a region in which " +
                                    list_text(causes) +
                                    ". No better one was found along that edge, but an edge has no "
                                    "slope by which to show that there is none."};
}

Stop stop_without_slope(const Outlook& outlook, const Indices& constraints) {
  std::vector<std::string> names;
  for (const Index j : constraints) names.push_back(outlook.seen.problem().constraint(j).name);
  return {StopReason::kStalled,
          "No feasible design was found, and it is not known whether there is one: the values of " +
              list_text(names) + " give no hint of where to look. Start from another design."};
}

}  // namespace sextant::sqpdfo
