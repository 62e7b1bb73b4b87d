#include "common/spec/warm_start.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/spec/output_sources.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

/// Under another limit or formula, the same name says nothing.
bool stayed_far_from_active(const v1::ConstraintSpec& constraint, const v1::Lesson& lesson) {
  const auto without_spaces = [](std::string text) {
    std::erase(text, ' ');
    return text;
  };
  return std::ranges::any_of(lesson.constraints(), [&](const v1::Lesson::Constraint& each) {
    return each.is_far_from_active() && each.name() == constraint.name() &&
           without_spaces(each.require()) == without_spaces(constraint.require());
  });
}

std::vector<std::string> variables_not_in_lesson(const v1::CampaignSpec& spec) {
  std::vector<std::string> names;
  for (const v1::VariableSpec& variable : spec.variables()) {
    const auto& known = spec.start().lesson().variables();
    if (std::ranges::count(known, variable.name(), &v1::Lesson::Variable::name) == 0) {
      names.push_back(variable.name());
    }
  }
  return names;
}

}  // namespace

bool awaits_lesson(const v1::CampaignSpec& spec) {
  return spec.has_start() && !spec.start().has_lesson();
}

Lesson to_lesson(const v1::CampaignSpec& spec) {
  const v1::Lesson& message = spec.start().lesson();
  Lesson lesson{.objective_hessian = {message.objective_hessian().begin(),
                                      message.objective_hessian().end()}};
  for (const v1::Lesson::Variable& each : message.variables()) {
    lesson.variables.push_back({.name = each.name(), .value = each.value(), .scale = each.scale()});
  }
  for (const v1::Lesson::Constraint& each : message.constraints()) {
    lesson.constraints.push_back({.name = each.name(),
                                  .hessian = {each.hessian().begin(), each.hessian().end()},
                                  .multiplier = each.multiplier(),
                                  .is_far_from_active = each.is_far_from_active()});
  }
  return lesson;
}

v1::Lesson to_message(const Lesson& lesson, const v1::CampaignSpec& first) {
  v1::Lesson message;
  for (const Lesson::VariableLesson& each : lesson.variables) {
    v1::Lesson::Variable& variable = *message.add_variables();
    variable.set_name(each.name);
    variable.set_value(each.value);
    variable.set_scale(each.scale);
  }
  message.mutable_objective_hessian()->Assign(lesson.objective_hessian.begin(),
                                              lesson.objective_hessian.end());
  for (const Lesson::ConstraintLesson& each : lesson.constraints) {
    v1::Lesson::Constraint& constraint = *message.add_constraints();
    constraint.set_name(each.name);
    const auto stated =
        std::ranges::find(first.constraints(), each.name, &v1::ConstraintSpec::name);
    if (stated != first.constraints().end()) constraint.set_require(stated->require());
    constraint.mutable_hessian()->Assign(each.hessian.begin(), each.hessian.end());
    constraint.set_multiplier(each.multiplier);
    constraint.set_is_far_from_active(each.is_far_from_active);
  }
  return message;
}

v1::CampaignSpec taught(v1::CampaignSpec spec, const v1::Lesson& lesson) {
  *spec.mutable_start()->mutable_lesson() = lesson;
  if (!spec.start().drop_inactive()) return spec;
  // A Dakota or NOMAD driver goes on giving all its outputs, in the order of all the constraints.
  const std::vector<std::string> responses = driver_responses(spec);
  spec.mutable_simulation()->mutable_responses()->Assign(responses.begin(), responses.end());
  const auto stated = spec.constraints();
  spec.clear_constraints();
  for (const v1::ConstraintSpec& constraint : stated) {
    const bool is_dropped = stayed_far_from_active(constraint, lesson);
    *(is_dropped ? spec.mutable_start()->add_dropped() : spec.add_constraints()) = constraint;
  }
  return spec;
}

v1::CampaignSpec carrying_lesson(v1::CampaignSpec submitted, const v1::CampaignSpec* stored) {
  if (!submitted.has_start()) return submitted;
  v1::StartSpec& start = *submitted.mutable_start();
  submitted.mutable_constraints()->MergeFrom(start.dropped());
  start.clear_dropped();
  start.clear_lesson();
  const bool has_learnt =
      stored != nullptr && stored->start().has_lesson() && stored->start().from() == start.from();
  return has_learnt ? taught(std::move(submitted), stored->start().lesson()) : submitted;
}

std::vector<std::string> dropped_constraints(const v1::CampaignSpec& spec) {
  std::vector<std::string> names;
  for (const v1::ConstraintSpec& constraint : spec.start().dropped())
    names.push_back(constraint.name());
  return names;
}

std::vector<std::string> notes_on_stages(const v1::CampaignSpec& spec) {
  if (!spec.has_start()) return {};
  const std::string& first = spec.start().from();
  if (awaits_lesson(spec)) return {fmt::format("it starts once {} has finished", first)};
  std::vector<std::string> notes = {fmt::format("it started from the best design of {}", first)};
  if (const std::vector<std::string> others = variables_not_in_lesson(spec); !others.empty()) {
    notes.back() += fmt::format(", which does not have {}", listed(others));
  }
  if (!spec.start().dropped().empty()) {
    notes.push_back(fmt::format("not checked, as far from active in {}: {}", first,
                                fmt::join(dropped_constraints(spec), ", ")));
  }
  return notes;
}

}  // namespace sextant
