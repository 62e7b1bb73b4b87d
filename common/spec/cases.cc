#include "common/spec/cases.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/spec/conversion.h"
#include "common/spec/labels.h"
#include "common/spec/list_outputs.h"
#include "common/spec/output_sources.h"

namespace sextant {
namespace {

std::vector<const v1::InputFile*> files_of_case(const v1::CampaignSpec& spec,
                                                const v1::CaseSpec& own) {
  std::set<std::string_view> replaced;
  for (const v1::InputFile& file : own.files()) replaced.insert(file.path());
  std::vector<const v1::InputFile*> files;
  for (const v1::InputFile& file : spec.files()) {
    if (!replaced.contains(file.path())) files.push_back(&file);
  }
  for (const v1::InputFile& file : own.files()) files.push_back(&file);
  return files;
}

}  // namespace

std::string qualified_name(std::string_view case_name, std::string_view output) {
  return case_name.empty() ? std::string(output) : fmt::format("{}.{}", case_name, output);
}

Cases::Cases(const v1::CampaignSpec& spec) : spec_(spec), entries_(std::max(1, spec.cases_size())) {
  for (CaseIndex index = 0; index < size(); ++index) by_name_.emplace(name(index), index);
  for (CaseIndex index = 0; index < size(); ++index) {
    for (const std::string& earlier_name : spec_of(index).after()) {
      const std::optional<CaseIndex> earlier = find(earlier_name);
      if (!earlier) continue;
      entries_[index].after.push_back(*earlier);
      entries_[*earlier].dependents.push_back(index);
    }
  }
  sort_topologically();
  assign_outputs();
  find_paired_outputs();
}

/// Kahn's algorithm, a level at a time.
void Cases::sort_topologically() {
  std::vector<std::size_t> waits_for(size());
  for (CaseIndex index = 0; index < size(); ++index) {
    waits_for[index] = after(index).size();
    if (waits_for[index] == 0) order_.push_back(index);
  }
  for (std::size_t begin = 0; begin < order_.size();) {
    const std::size_t end = order_.size();
    width_ = std::max(width_, end - begin);
    for (; begin < end; ++begin) {
      for (const CaseIndex dependent : dependents(order_[begin])) {
        if (--waits_for[dependent] == 0) order_.push_back(dependent);
      }
    }
  }
}

void Cases::assign_outputs() {
  const std::vector<std::string> names = needed_outputs(spec_);
  for (std::size_t place = 0; place < names.size(); ++place) {
    if (const std::optional<CaseOutput> own = split(names[place])) {
      entries_[own->case_index].own_outputs[place] = own->name;
    } else {
      (are_named() ? shared_outputs_ : outputs_without_cases_)[place] = names[place];
    }
  }
  for (const v1::OutputSpec& output : spec_.outputs()) {
    for (const std::string& name : output.absent_in()) {
      if (const std::optional<CaseIndex> index = find(name))
        entries_[*index].absent_outputs.insert(output.name());
    }
    if (has_only_labels(output)) continue;
    if (const std::optional<CaseOutput> own = split(output.name())) {
      entries_[own->case_index].output_specs.emplace_back(output).set_name(own->name);
    } else {
      shared_output_specs_.push_back(&output);
    }
  }
  list_operands_ = list_operands_of(spec_);
  for (const std::vector<std::string>& operand : list_operands_)
    used_as_lists_.insert(operand.begin(), operand.end());
}

void Cases::find_paired_outputs() {
  std::set<std::string> shared;
  for (const auto& [place, name] : shared_outputs_) shared.insert(name);
  for (const std::vector<std::string>& names : paired_names_of(spec_)) {
    std::set<std::string> group(names.begin(), names.end());
    std::erase_if(group, [&](const std::string& name) { return !shared.contains(name); });
    if (group.size() > 1) paired_outputs_.emplace(group.begin(), group.end());
  }
}

std::optional<CaseIndex> Cases::find(std::string_view name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? std::nullopt : std::optional(found->second);
}

const v1::CaseSpec& Cases::spec_of(CaseIndex index) const {
  return are_named() ? spec_.cases(static_cast<int>(index)) : v1::CaseSpec::default_instance();
}

const v1::SimulationSpec& Cases::simulation(CaseIndex index) const {
  return spec_of(index).has_simulation() ? spec_of(index).simulation() : spec_.simulation();
}

std::optional<double> Cases::number(CaseIndex index, std::string_view name) const {
  const auto& values = spec_of(index).values();
  const auto found = std::ranges::find(values, name, &v1::CaseValue::name);
  if (found == values.end() || found->has_text()) return std::nullopt;
  return found->has_number() ? found->number() : static_cast<double>(found->whole_number());
}

bool Cases::is_number_of_a_case(std::string_view name) const {
  if (const std::optional<CaseOutput> own = split(name))
    return number(own->case_index, own->name).has_value();
  return std::ranges::any_of(order_,
                             [&](CaseIndex index) { return number(index, name).has_value(); });
}

Case Cases::resolve(CaseIndex index) const {
  Case resolved{spec_, spec_of(index), simulation(index), files_of_case(spec_, spec_of(index))};

  // An entry of its own that gives only the noise leaves the source to the shared entry.
  std::ranges::copy_if(entries_[index].output_specs, std::back_inserter(resolved.outputs),
                       has_own_source);
  std::set<std::string> located;
  for (const v1::OutputSpec& output : resolved.outputs) located.insert(output.name());
  for (const v1::OutputSpec* output : shared_output_specs_) {
    if (!located.contains(output->name())) resolved.outputs.push_back(*output);
  }
  std::ranges::for_each(resolved.outputs, clear_labels);

  std::map<std::size_t, std::string> used = shared_outputs_;
  used.insert(own_outputs(index).begin(), own_outputs(index).end());
  used.insert(outputs_without_cases_.begin(), outputs_without_cases_.end());
  std::set<std::string_view> listed;
  for (const auto& [place, output] : used) {
    const bool is_own = !shared_outputs_.contains(place);
    if (listed.insert(output).second) resolved.used_outputs.push_back(output);
    if (is_own && !number(index, output)) resolved.needed_outputs.insert(output);
    if (used_as_lists_.contains(is_own ? qualified_name(name(index), output) : output))
      resolved.used_as_lists.insert(output);
  }
  return resolved;
}

double Cases::critical_path(const std::vector<double>& seconds) const {
  std::vector<double> ends(size());
  for (const CaseIndex index : order_) {
    for (const CaseIndex earlier : after(index)) ends[index] = std::max(ends[index], ends[earlier]);
    ends[index] += seconds[index];
  }
  return std::ranges::max(ends);
}

std::optional<CaseOutput> Cases::split(std::string_view name) const {
  const std::size_t dot = name.find('.');
  if (!are_named() || dot == std::string_view::npos) return std::nullopt;
  const std::optional<CaseIndex> index = find(name.substr(0, dot));
  if (!index) return std::nullopt;
  return CaseOutput{*index, std::string(name.substr(dot + 1))};
}

std::optional<CaseOutput> Cases::origin_of(std::string_view name) const {
  return are_named() ? split(name) : CaseOutput{0, std::string(name)};
}

}  // namespace sextant
