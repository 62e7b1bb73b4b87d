#include "server/campaign/box_views.h"

#include "common/spec/variable_values.h"

namespace sextant {
namespace {

void set_name(const QuantityName& name, v1::Quantity& message) {
  message.set_kind(static_cast<v1::Quantity::Kind>(name.kind));
  message.set_name(name.name);
}

void set_numbers(const std::vector<double>& numbers,
                 google::protobuf::RepeatedField<double>* field) {
  field->Assign(numbers.begin(), numbers.end());
}

void set_effects(const Problem& problem, const QuantityEffects& effects,
                 v1::QuantityEffects& message) {
  set_name(effects.of, *message.mutable_of());
  message.set_length(static_cast<std::int64_t>(effects.length));
  if (effects.r2) message.set_r2(*effects.r2);
  message.set_why_not_ranked(effects.why_not_ranked);
  message.set_more_simulations(effects.more_simulations);
  set_numbers(effects.simulated, message.mutable_simulated());
  set_numbers(effects.predicted, message.mutable_predicted());
  for (const InputEffect& each : effects.inputs) {
    v1::InputEffect& input = *message.add_inputs();
    input.set_variable(problem.variables[each.variable].name);
    input.set_first(each.first);
    input.set_total(each.total);
    input.set_total_error(each.total_error);
    input.set_is_negligible(each.is_negligible);
    set_numbers(each.values, input.mutable_values());
    set_numbers(each.means, input.mutable_means());
  }
  for (const Interaction& each : effects.interactions) {
    v1::Interaction& pair = *message.add_interactions();
    pair.add_variables(problem.variables[each.first_variable].name);
    pair.add_variables(problem.variables[each.second_variable].name);
    pair.set_share(each.share);
  }
}

}  // namespace

v1::BoxEffects effects_view(const Problem& problem, const BoxEffects& effects) {
  v1::BoxEffects message;
  message.set_results(effects.results);
  message.set_spread_results(effects.spread_results);
  for (const QuantityEffects& each : effects.quantities)
    set_effects(problem, each, *message.add_quantities());
  for (const std::size_t each : effects.negligible)
    message.add_negligible(problem.variables[each].name);
  for (const std::string& note : effects.notes) message.add_notes(note);
  v1::FailureRegion& failures = *message.mutable_failures();
  failures.set_failed_inside(effects.failures.failed_inside);
  failures.set_inside(effects.failures.inside);
  failures.set_failed(effects.failures.failed);
  failures.set_finished(effects.failures.finished);
  for (const FailureRegion::Side& each : effects.failures.sides) {
    v1::FailureRegion::Side& side = *failures.add_sides();
    side.set_variable(problem.variables[each.variable].name);
    side.set_is_above(each.is_above);
    side.set_threshold(each.threshold);
    if (each.is_option)
      side.set_option(exact_text(problem.variables[each.variable], each.threshold));
  }
  return message;
}

v1::Prediction prediction_view(const Point& design, const PredictedDesign& predicted) {
  v1::Prediction message;
  set_numbers(design, message.mutable_point());
  for (const std::string& warning : predicted.warnings) message.add_warnings(warning);
  for (const PredictedQuantity& each : predicted.quantities) {
    v1::PredictedQuantity& quantity = *message.add_quantities();
    set_name(each.of, *quantity.mutable_of());
    quantity.set_is_list(each.is_list);
    set_numbers(each.values, quantity.mutable_values());
    set_numbers(each.errors, quantity.mutable_errors());
  }
  return message;
}

}  // namespace sextant
