#include "core/src/methods/sqpdfo/prior.h"

#include <algorithm>

namespace sextant::sqpdfo {
namespace {

/// A column for each of the warm start's variables: its gradient by the search coordinates.
Matrix variable_gradients(const WarmStart& warm_start, const ReducedProblem& problem) {
  const std::vector<Variable>& variables = problem.stated.variables;
  Matrix gradients = Matrix::Zero(problem.dimension(), std::ssize(warm_start.variables));
  for (Index k = 0; k < gradients.cols(); ++k) {
    const auto found = std::ranges::find(variables, warm_start.variables[k].name, &Variable::name);
    if (found == variables.end()) continue;
    gradients.col(k) =
        problem.space.gradient_of_variable(found - variables.begin(), problem.space.start());
  }
  return gradients;
}

}  // namespace

Prior prior_from(const WarmStart& warm_start, const ReducedProblem& problem) {
  Prior prior{.multipliers = Vector::Zero(problem.constraint_count())};
  if (warm_start.objective_hessian.empty()) return prior;
  const Matrix gradients = variable_gradients(warm_start, problem);
  const Index count = gradients.cols();
  const auto in_coordinates = [&](const std::vector<double>& entries) {
    Matrix hessian = Matrix::Zero(count, count);
    if (std::ssize(entries) == hessian.size()) std::ranges::copy(entries, hessian.data());
    return product(product(gradients, hessian), gradients.transpose());
  };
  std::vector<Matrix>& hessians = prior.hessians.of_responses;
  hessians.push_back(in_coordinates(problem.stated.has_objective ? warm_start.objective_hessian
                                                                 : std::vector<double>()));
  for (const auto& [name, entries] : warm_start.output_hessians)
    prior.hessians.of_raw_outputs[name] = in_coordinates(entries);
  for (Index j = 0; j < problem.constraint_count(); ++j) {
    const auto found = std::ranges::find(warm_start.constraints, problem.constraint(j).name,
                                         &WarmStart::Constraint::name);
    const WarmStart::Constraint given =
        found == warm_start.constraints.end() ? WarmStart::Constraint{} : *found;
    hessians.push_back(in_coordinates(given.hessian));
    prior.multipliers[j] = given.multiplier;
  }
  return prior;
}

}  // namespace sextant::sqpdfo
