#include "common/spec/definition.h"

#include <algorithm>
#include <cmath>

#include "common/spec/conversion.h"
#include "common/spec/spec_version.h"
#include "common/spec/warm_start.h"

namespace sextant {
namespace {

v1::CampaignSpec without_contents(v1::CampaignSpec spec) {
  // clear_content() would keep the memory.
  for (v1::InputFile& file : *spec.mutable_files()) std::string().swap(*file.mutable_content());
  return spec;
}

}  // namespace

Definition::Definition(v1::CampaignSpec whole_spec)
    : spec(without_contents(std::move(whole_spec))),
      settings(to_settings(spec)),
      formulation(to_statement(spec), settings),
      warm_start(to_warm_start(spec)),
      spec_version(version_needed_by(spec)) {}

std::variant<Responses, Undefined> Definition::responses_of(const v1::Evaluation& result) const {
  if (result.status() != v1::Evaluation::STATUS_OK) return Undefined{result.failure()};
  Outputs needed;
  ListOutputs lists;
  for (const std::string& name : formulation.needed_outputs()) {
    const auto found = result.outputs().find(name);
    if (found != result.outputs().end()) needed.emplace(name, found->second);
    const auto list = result.lists().find(name);
    if (list != result.lists().end())
      lists[name].assign(list->second.values().begin(), list->second.values().end());
  }
  return formulation.responses(point_of(result), needed, lists);
}

bool Definition::allows(const Point& point) const {
  for (std::size_t i = 0; i < point.size(); ++i) {
    const Variable& variable = problem().variables[i];
    const bool is_inside = variable.lower <= point[i] && point[i] <= variable.upper;
    if (!is_inside || !std::isfinite(point[i]) || !variable.allows(point[i])) return false;
  }
  return std::ranges::all_of(problem().constraints, [&](const Constraint& constraint) {
    if (!constraint.linear) return true;
    const double value = constraint.linear->value_at(point);
    return violation(constraint, value) <= allowed_violation(constraint, value, settings);
  });
}

Point point_of(const v1::Evaluation& evaluation) {
  return {evaluation.point().begin(), evaluation.point().end()};
}

}  // namespace sextant
