#include "core/src/methods/sqpdfo/explanations.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/text.h"

namespace sextant::sqpdfo {
namespace {

/// Smaller multipliers of the least violation are the models' errors.
constexpr double kLeastViolationMultiplier = 1e-3;

/// The variables that are on a bound, beyond which the violation would fall.
std::vector<std::string> blocking_bounds(const TrialStep& trial, const State& state) {
  const ReducedProblem& problem = trial.observations.problem();
  Matrix normals = state.shape.cwiseInverse().asDiagonal() * trial.model.slopes();
  for (auto normal : normals.colwise()) normal.normalize();
  const Vector descent = normals.rightCols(state.weights.size()) * trial.step.violation_multipliers;
  std::vector<std::string> bounds;
  for (Index k = 0; k < descent.size(); ++k) {
    const VariableAxis& axis = problem.space.axis_of(k);
    const Variable& variable = problem.variable(k);
    const bool rises = descent[k] > 0.0;
    const double room = (rises ? axis.highest() : axis.lowest()) - trial.frame.centre[k];
    if (std::abs(descent[k]) > kLeastViolationMultiplier &&
        std::abs(room) < 1e-6 * state.units[k]) {
      bounds.push_back(variable.name + (rises ? " <= " : " >= ") +
                       number_text(rises ? variable.upper : variable.lower, 10));
    }
  }
  return bounds;
}

}  // namespace

Stop stop_at_noise_floor(const TrialStep& trial, const State& state) {
  if (trial.model.noise().isZero(0.0)) {
    return {
        StopReason::kConverged,
        "The design is feasible, and no step would gain more than the rounding of the outputs."};
  }
  return {StopReason::kConverged,
          "The design is feasible, and the noise floor is reached: no step would gain more than "
          "the noise of the outputs, which is worth about " +
              number_text(state.merit_noise, 2) + " of the objective."};
}

Stop stop_as_infeasible(const TrialStep& trial, const State& state) {
  std::vector<std::string> names;
  for (Index j = 0; j < trial.step.violation_multipliers.size(); ++j) {
    if (std::abs(trial.step.violation_multipliers[j]) > kLeastViolationMultiplier)
      names.push_back(trial.observations.problem().constraint(j).name);
  }
  const std::vector<std::string> bounds = blocking_bounds(trial, state);
  return {StopReason::kInfeasible,
          "No design that the search could reach meets " + list_text(names) +
              (names.size() > 1 ? " together" : "") +
              (bounds.empty() ? "" : " within the bounds " + list_text(bounds)) +
              ". Loosen a limit or a bound, or start from another design."};
}

Stop stop_at_hidden_constraint(const TrialStep& trial) {
  const Vector multipliers = trial.step.row_multipliers.tail(std::ssize(trial.hidden_constraints));
  std::vector<std::string> causes;
  for (Index k = 0; k < multipliers.size(); ++k) {
    const Index output = trial.hidden_constraints[k].output;
    const std::string cause =
        output == 0 ? "the simulation fails"
                    : trial.observations.problem().constraint(output - 1).name + " is violated";
    if (multipliers[k] != 0.0 && std::ranges::count(causes, cause) == 0) causes.push_back(cause);
  }
  return {StopReason::kStalled, "The best design lies on the edge of a region in which " +
                                    list_text(causes) +
                                    ". No better one was found along that edge, but an edge has no "
                                    "slope by which to show that there is none."};
}

Stop stop_without_slope(const TrialStep& trial, const Indices& constraints) {
  std::vector<std::string> names;
  for (const Index j : constraints)
    names.push_back(trial.observations.problem().constraint(j).name);
  return {StopReason::kStalled,
          "No feasible design was found, and it is not known whether there is one: the values of " +
              list_text(names) + " give no hint of where to look. Start from another design."};
}

}  // namespace sextant::sqpdfo
