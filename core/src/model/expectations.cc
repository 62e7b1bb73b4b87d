#include "core/src/model/expectations.h"

#include <algorithm>

namespace sextant {
namespace {

/// A column for each of the lesson's variables: its gradient by the search coordinates.
Matrix variable_gradients(const Lesson& lesson, const ReducedProblem& problem) {
  const std::vector<Variable>& variables = problem.stated.variables;
  Matrix gradients = Matrix::Zero(problem.dimension(), std::ssize(lesson.variables));
  for (Index k = 0; k < gradients.cols(); ++k) {
    const auto found = std::ranges::find(variables, lesson.variables[k].name, &Variable::name);
    if (found == variables.end()) continue;
    gradients.col(k) =
        problem.space.gradient_of_variable(found - variables.begin(), problem.space.start());
  }
  return gradients;
}

}  // namespace

Expectations expectations_from(const Lesson& lesson, const ReducedProblem& problem) {
  Expectations expected{.multipliers = Vector::Zero(problem.constraint_count())};
  if (lesson.objective_hessian.empty()) return expected;
  const Matrix gradients = variable_gradients(lesson, problem);
  const Index count = gradients.cols();
  const auto add_hessian = [&](const std::vector<double>& entries) {
    Matrix hessian = Matrix::Zero(count, count);
    if (std::ssize(entries) == hessian.size()) std::ranges::copy(entries, hessian.data());
    expected.hessians.push_back(product(product(gradients, hessian), gradients.transpose()));
  };
  add_hessian(problem.stated.has_objective ? lesson.objective_hessian : std::vector<double>());
  for (Index j = 0; j < problem.constraint_count(); ++j) {
    const auto found = std::ranges::find(lesson.constraints, problem.constraint(j).name,
                                         &Lesson::ConstraintLesson::name);
    const Lesson::ConstraintLesson taught =
        found == lesson.constraints.end() ? Lesson::ConstraintLesson{} : *found;
    add_hessian(taught.hessian);
    expected.multipliers[j] = taught.multiplier;
  }
  return expected;
}

}  // namespace sextant
