#include "common/spec/warm_start.h"

#include <algorithm>

#include "common/spec/conversion.h"
#include "common/spec/list_outputs.h"
#include "common/spec/output_sources.h"
#include "common/spec/variable_values.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

/// Under another limit or formula, the same name says nothing.
bool stayed_far_from_active(const v1::ConstraintSpec& constraint, const v1::Lesson& warm_start) {
  const auto without_spaces = [](std::string text) {
    std::erase(text, ' ');
    return text;
  };
  return std::ranges::any_of(warm_start.constraints(), [&](const v1::Lesson::Constraint& each) {
    return each.is_far_from_active() && each.name() == constraint.name() &&
           without_spaces(each.require()) == without_spaces(constraint.require());
  });
}

void drop_inactive_constraints(v1::CampaignSpec& spec) {
  // A Dakota or NOMAD driver goes on giving all its outputs, in the order of all the constraints.
  const Cases cases(spec);
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    const std::vector<std::string> responses = driver_responses(cases.resolve(index));
    if (responses.empty()) continue;
    v1::SimulationSpec simulation = cases.simulation(index);
    simulation.mutable_responses()->Assign(responses.begin(), responses.end());
    *(cases.are_named() ? spec.mutable_cases(static_cast<int>(index))->mutable_simulation()
                        : spec.mutable_simulation()) = std::move(simulation);
  }
  const auto stated = spec.constraints();
  spec.clear_constraints();
  for (const v1::ConstraintSpec& constraint : stated) {
    const bool is_dropped = stayed_far_from_active(constraint, spec.start().lesson());
    *(is_dropped ? spec.mutable_start()->add_dropped() : spec.add_constraints()) = constraint;
  }
}

}  // namespace

bool awaits_warm_start(const v1::CampaignSpec& spec) {
  return spec.has_start() && !spec.start().has_lesson();
}

WarmStart to_warm_start(const v1::CampaignSpec& spec) {
  const v1::Lesson& message = spec.start().lesson();
  WarmStart warm_start{.objective_hessian = {message.objective_hessian().begin(),
                                             message.objective_hessian().end()}};
  const std::vector<Variable> variables = to_variables(spec);
  for (const v1::Lesson::Variable& each : message.variables()) {
    double value = each.value();
    // The second campaign may have its options in another order, or lack that one.
    if (const auto own = std::ranges::find(variables, each.name(), &Variable::name);
        own != variables.end() && (own->is_choice() || !each.option().empty())) {
      value = option_position(*own, each.option());
      if (value == kRemovedOption) value = own->start;
    }
    warm_start.variables.push_back({.name = each.name(), .value = value, .scale = each.scale()});
  }
  for (const v1::Lesson::Constraint& each : message.constraints()) {
    warm_start.constraints.push_back({.name = each.name(),
                                      .hessian = {each.hessian().begin(), each.hessian().end()},
                                      .multiplier = each.multiplier(),
                                      .is_far_from_active = each.is_far_from_active()});
  }
  for (auto& [name, hessian] : to_lists(message.output_hessians()))
    warm_start.output_hessians[name] = std::move(hessian);
  return warm_start;
}

v1::Lesson to_message(const WarmStart& warm_start, const v1::CampaignSpec& first) {
  v1::Lesson message;
  const std::vector<Variable> variables = to_variables(first);
  for (const WarmStart::Variable& each : warm_start.variables) {
    v1::Lesson::Variable& variable = *message.add_variables();
    variable.set_name(each.name);
    variable.set_value(each.value);
    variable.set_scale(each.scale);
    const auto own = std::ranges::find(variables, each.name, &Variable::name);
    if (own != variables.end() && own->is_choice())
      variable.set_option(exact_text(*own, each.value));
  }
  message.mutable_objective_hessian()->Assign(warm_start.objective_hessian.begin(),
                                              warm_start.objective_hessian.end());
  for (const WarmStart::Constraint& each : warm_start.constraints) {
    v1::Lesson::Constraint& constraint = *message.add_constraints();
    constraint.set_name(each.name);
    const auto stated =
        std::ranges::find(first.constraints(), each.name, &v1::ConstraintSpec::name);
    if (stated != first.constraints().end()) constraint.set_require(stated->require());
    constraint.mutable_hessian()->Assign(each.hessian.begin(), each.hessian.end());
    constraint.set_multiplier(each.multiplier);
    constraint.set_is_far_from_active(each.is_far_from_active);
  }
  *message.mutable_output_hessians() =
      to_list_map({warm_start.output_hessians.begin(), warm_start.output_hessians.end()});
  return message;
}

CheckedSpec apply_warm_start(v1::CampaignSpec checked, const v1::Lesson& warm_start) {
  *checked.mutable_start()->mutable_lesson() = warm_start;
  if (checked.start().drop_inactive()) drop_inactive_constraints(checked);
  auto definition = std::make_shared<const Definition>(checked);
  return {std::move(checked), std::move(definition)};
}

void remove_warm_start(v1::CampaignSpec& spec) {
  if (!spec.has_start()) return;
  spec.mutable_constraints()->MergeFrom(spec.start().dropped());
  spec.mutable_start()->clear_dropped();
  spec.mutable_start()->clear_lesson();
}

std::vector<std::string> dropped_constraints(const v1::CampaignSpec& spec) {
  std::vector<std::string> names;
  for (const v1::ConstraintSpec& constraint : spec.start().dropped())
    names.push_back(constraint.name());
  return names;
}

}  // namespace sextant
