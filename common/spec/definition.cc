#include "common/spec/definition.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "common/spec/case_coverage.h"
#include "common/spec/conversion.h"
#include "common/spec/spec_version.h"
#include "common/spec/warm_start.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

v1::CampaignSpec without_contents(v1::CampaignSpec spec) {
  // clear_content() would keep the memory.
  for (v1::InputFile* file : all_files_of(spec)) std::string().swap(*file->mutable_content());
  return spec;
}

/// A worker cannot tell that no case gives an output, since it sees only one of them.
Undefined given_by_no_case(const Cases& cases, const v1::Evaluation& result,
                           const std::string& name) {
  std::set<std::string> given;
  for (const auto& [each, value] : result.outputs()) given.insert(each.substr(each.find('.') + 1));
  for (const auto& [each, list] : result.lists()) given.insert(each.substr(each.find('.') + 1));
  std::string cure = fmt::format("print '{} = NUMBER', or say under [outputs] where it is", name);
  if (const auto near_miss = nearest_word(name, std::vector(given.begin(), given.end())))
    cure = fmt::format("did you mean {}, which was found?", in_quotes(*near_miss));
  if (std::ranges::count(cases.spec_of(0).values(), name, &v1::CaseValue::name) > 0)
    cure = "formulas see only the plain numbers of a case, so have the simulation print it";
  return {fmt::format("no case gives the output {}; {}", in_quotes(name), cure)};
}

}  // namespace

std::vector<v1::InputFile*> all_files_of(v1::CampaignSpec& spec) {
  std::vector<v1::InputFile*> files;
  for (v1::InputFile& file : *spec.mutable_files()) files.push_back(&file);
  for (v1::CaseSpec& each : *spec.mutable_cases()) {
    for (v1::InputFile& file : *each.mutable_files()) files.push_back(&file);
  }
  if (!spec.has_source()) return files;
  for (v1::InputFile& file : *spec.mutable_source()->mutable_data_files()) files.push_back(&file);
  return files;
}

Definition::Definition(v1::CampaignSpec whole_spec)
    : spec(without_contents(std::move(whole_spec))),
      settings(to_settings(spec)),
      formulation(to_statement(spec), settings),
      cases(spec),
      labels(spec),
      job_types(job_types_of(spec)),
      warm_start(to_warm_start(spec)),
      spec_version(version_needed_to_simulate(spec)) {}

std::pair<Outputs, ListOutputs> Definition::needed_outputs_of(const v1::Evaluation& result) const {
  Outputs needed;
  ListOutputs lists;
  for (const std::string& name : formulation.needed_outputs()) {
    const auto found = result.outputs().find(name);
    if (found != result.outputs().end()) needed.emplace(name, found->second);
    const auto list = result.lists().find(name);
    if (list != result.lists().end())
      lists[name].assign(list->second.values().begin(), list->second.values().end());
  }
  return {std::move(needed), std::move(lists)};
}

std::variant<Responses, Undefined> Definition::responses_of(const v1::Evaluation& result) const {
  if (result.status() != v1::Evaluation::STATUS_OK) return Undefined{result.failure()};
  const auto [needed, lists] = needed_outputs_of(result);
  for (const auto& [place, name] : cases.shared_outputs()) {
    if (!needed.contains(name) && !lists.contains(name))
      return given_by_no_case(cases, result, name);
  }
  if (std::string mismatch = mismatch_of_lists(cases, result); !mismatch.empty())
    return Undefined{std::move(mismatch)};
  return formulation.responses(point_of(result), needed, lists);
}

bool Definition::allows(const Point& point, Purpose purpose) const {
  for (std::size_t i = 0; i < point.size(); ++i) {
    const Variable& variable = problem().variables[i];
    if (is_copy(purpose) && variable.scatter) continue;
    const bool is_inside = variable.lower <= point[i] && point[i] <= variable.upper;
    if (!is_inside || !std::isfinite(point[i]) || !variable.allows(point[i])) return false;
  }
  if (is_copy(purpose)) return problem().has_scatter();
  if (!has_present_constants(problem().variables, point)) return false;
  return std::ranges::all_of(problem().constraints, [&](const Constraint& constraint) {
    if (!constraint.linear) return true;
    const double value = constraint.linear->value_at(point);
    return violation(constraint, value) <= allowed_violation(constraint, value, settings);
  });
}

SimulationResult outputs_of(const v1::Evaluation& evaluation) {
  SimulationResult result{{evaluation.outputs().begin(), evaluation.outputs().end()}};
  for (const auto& [name, list] : evaluation.lists())
    result.lists[name].assign(list.values().begin(), list.values().end());
  return result;
}

Point point_of(const v1::Evaluation& evaluation) {
  return {evaluation.point().begin(), evaluation.point().end()};
}

}  // namespace sextant
