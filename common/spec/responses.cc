#include "common/spec/responses.h"

#include "common/spec/case_outputs.h"

namespace sextant {

void add_responses(const Definition& definition, v1::Evaluation& evaluation) {
  const auto computed = definition.responses_of(evaluation);
  if (const Undefined* undefined = std::get_if<Undefined>(&computed)) {
    evaluation.set_status(v1::Evaluation::STATUS_FAILED);
    evaluation.set_failure(undefined->reason);
    return;
  }
  const auto& responses = std::get<Responses>(computed);
  const Standing standing =
      standing_of(definition.problem(), definition.settings, point_of(evaluation), responses);
  evaluation.set_objective(definition.formulation.stated_objective(responses.objective));
  if (definition.problem().has_second_objective) {
    evaluation.set_second_objective(
        definition.formulation.stated_second_objective(responses.second_objective));
  }
  evaluation.set_violation(standing.violation);
  evaluation.set_feasible(standing.feasible() &&
                          !is_copy(static_cast<Purpose>(evaluation.purpose())));
  evaluation.mutable_constraints()->Assign(responses.constraints.begin(),
                                           responses.constraints.end());
  if (auto miss = worst_miss_of(definition, point_of(evaluation), responses.constraints))
    *evaluation.mutable_worst_miss() = std::move(*miss);
  if (definition.cases.are_named()) add_governing_cases(definition, evaluation);
}

std::optional<v1::WorstMiss> worst_miss_of(const Definition& definition, const Point& point,
                                           std::span<const double> constraints) {
  std::optional<v1::WorstMiss> worst;
  const auto consider = [&](const std::string& name, const Caption& caption, double amount,
                            double tolerances) {
    if (worst && worst->tolerances() >= tolerances) return;
    worst.emplace().set_name(name);
    worst->set_amount(amount);
    worst->set_unit(caption.unit);
    worst->set_tolerances(tolerances);
  };
  const Problem& problem = definition.problem();
  for (std::size_t i = 0; i < point.size(); ++i) {
    const Variable& variable = problem.variables[i];
    const double outside = std::max({variable.lower - point[i], point[i] - variable.upper, 0.0});
    if (variable.is_chosen() && !variable.is_choice() &&
        (outside > 0 || !variable.allows(point[i])))
      consider(variable.name, definition.labels.of(variable.name),
               variable.allows(point[i]) ? outside : 0.0, kInfinity);
  }
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    const Constraint& constraint = problem.constraints[i];
    const double amount = violation(constraint, constraints[i]);
    if (amount > 0)
      consider(constraint.name, definition.labels.of_constraint(constraint.name), amount,
               amount / allowed_violation(constraint, constraints[i], definition.settings));
  }
  return worst;
}

}  // namespace sextant
