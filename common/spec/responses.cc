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
  if (definition.cases.are_named()) add_governing_cases(definition, evaluation);
}

}  // namespace sextant
