#include "common/spec/labels.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>

#include "common/spec/conversion.h"
#include "common/spec/invalid_spec.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

template <typename Table>
void clear_captions(google::protobuf::RepeatedPtrField<Table>& tables) {
  for (Table& each : tables) {
    each.clear_unit();
    each.clear_label();
  }
}

bool has_labels(const v1::OutputSpec& output) {
  return !(output.unit().empty() && output.label().empty() && output.labels().empty() &&
           output.absent_in().empty());
}

/// By the names under which a design has them, the lengths of an output and of each case's. A list
/// over all cases is left out.
std::map<std::string, std::size_t> lengths_of(const std::string& output,
                                              const v1::CampaignSpec& spec,
                                              const v1::Evaluation& design) {
  std::vector<std::string> names;
  for (const v1::CaseSpec& each : spec.cases()) {
    names.push_back(output.starts_with(each.name() + ".") ? output : each.name() + "." + output);
  }
  if (names.empty()) names = {output};
  std::map<std::string, std::size_t> lengths;
  for (const std::string& name : names) {
    if (design.outputs().contains(name)) lengths[name] = 1;
    if (design.lists().contains(name)) lengths[name] = design.lists().at(name).values_size();
  }
  return lengths;
}

}  // namespace

std::string Caption::with_unit(const std::string& figure) const {
  return unit.empty() || figure.empty() ? figure : figure + " " + unit;
}

std::string Caption::heading(const std::string& name) const {
  return unit.empty() ? name : fmt::format("{} [{}]", name, unit);
}

std::string Caption::title(const std::string& name) const {
  return label.empty() || lower_case(label) == lower_case(name)
             ? name
             : fmt::format("{} ({})", label, name);
}

Labels::Labels(const v1::CampaignSpec& spec) {
  for (const v1::CaseSpec& each : spec.cases()) cases_.insert(each.name());
  const auto add = [this](const auto& tables) {
    for (const auto& each : tables) by_name_[each.name()] = {each.label(), each.unit()};
  };
  add(spec.outputs());
  add(spec.variables());
  add(spec.constants());
  for (const v1::OutputSpec& each : spec.outputs()) {
    if (!each.labels().empty())
      elements_[each.name()].assign(each.labels().begin(), each.labels().end());
  }
  const bool has_captions = has_labels(spec);
  for (const v1::ConstraintSpec& each : spec.constraints()) {
    const Caption inherited = has_captions ? of_formula(each.require()) : Caption();
    constraints_[each.name()] = {each.label().empty() ? inherited.label : each.label(),
                                 each.unit().empty() ? inherited.unit : each.unit()};
  }
  for (const StatedObjective& each : stated_objectives(spec)) {
    const v1::ObjectiveSpec& given = spec.objective();
    const auto place = static_cast<int>(objectives_.size());
    objectives_.push_back(
        {place < given.label_size() ? given.label(place) : of_formula(each.formula).label,
         place < given.unit_size() ? given.unit(place) : of_formula(each.formula).unit});
  }
}

std::string Labels::without_case(const std::string& name) const {
  const std::size_t dot = name.find('.');
  return dot != std::string::npos && cases_.contains(name.substr(0, dot)) ? name.substr(dot + 1)
                                                                          : name;
}

/// The sides of a comparison have the same unit, so the first that has one gives it. The mean
/// of an output or the like has its unit, but is not what its label says.
Caption Labels::of_formula(const std::string& text) const {
  static const RE2 kSide(R"(([^<>=≤≥]+)[<>=≤≥]*)");
  static const RE2 kOneQuantity(
      R"(\s*(?:-?\s*(?:max|min|mean|sum|rms|std|abs|expected|deviation)\s*\(\s*)*-?([\pL\pM\pN_.]+)(?:\[[-\d\s]+\])?[\s)]*)");
  Caption caption;
  bool has_quantity = false;
  re2::StringPiece rest(text);
  for (std::string side, name; RE2::Consume(&rest, kSide, &side);) {
    if (!RE2::FullMatch(side, kOneQuantity, &name)) continue;
    if (caption.unit.empty()) caption.unit = of(name).unit;
    if (!has_quantity && trim(side) == name) caption.label = of(name).label;
    has_quantity = has_quantity || !read_number(name).value;
  }
  return caption;
}

Caption Labels::of(const std::string& name) const {
  Caption caption;
  for (const std::string& each : {name, without_case(name)}) {
    const auto found = by_name_.find(each);
    if (found == by_name_.end()) continue;
    if (caption.label.empty()) caption.label = found->second.label;
    if (caption.unit.empty()) caption.unit = found->second.unit;
  }
  return caption;
}

Caption Labels::of_constraint(const std::string& name) const {
  const auto found = constraints_.find(name);
  return found == constraints_.end() ? Caption() : found->second;
}

Caption Labels::of_objective(std::size_t place) const {
  return place < objectives_.size() ? objectives_[place] : Caption();
}

std::span<const std::string> Labels::of_elements(const std::string& output,
                                                 std::size_t length) const {
  auto found = elements_.find(output);
  if (found == elements_.end()) found = elements_.find(without_case(output));
  // The names are for the list of one case, and not for that over all.
  if (found == elements_.end() || found->second.size() != length ||
      (!cases_.empty() && without_case(output) == output))
    return {};
  return found->second;
}

bool has_labels(const v1::CampaignSpec& spec) {
  const auto has_caption = [](const auto& each) {
    return !each.unit().empty() || !each.label().empty();
  };
  return has_caption(spec.objective()) || std::ranges::any_of(spec.variables(), has_caption) ||
         std::ranges::any_of(spec.constants(), has_caption) ||
         std::ranges::any_of(spec.constraints(), has_caption) ||
         std::ranges::any_of(spec.outputs(), [](const auto& each) { return has_labels(each); });
}

void clear_labels(v1::OutputSpec& output) {
  output.clear_unit();
  output.clear_label();
  output.clear_labels();
  output.clear_absent_in();
}

bool has_only_labels(const v1::OutputSpec& output) {
  if (!has_labels(output)) return false;
  v1::OutputSpec rest = output;
  clear_labels(rest);
  rest.clear_name();
  return rest.ByteSizeLong() == 0;
}

v1::CampaignSpec without_labels(v1::CampaignSpec spec) {
  clear_captions(*spec.mutable_variables());
  clear_captions(*spec.mutable_constants());
  clear_captions(*spec.mutable_constraints());
  if (spec.has_start()) clear_captions(*spec.mutable_start()->mutable_dropped());
  if (spec.has_objective()) {
    spec.mutable_objective()->clear_unit();
    spec.mutable_objective()->clear_label();
  }
  auto& outputs = *spec.mutable_outputs();
  outputs.erase(std::remove_if(outputs.begin(), outputs.end(), has_only_labels), outputs.end());
  std::ranges::for_each(outputs, clear_labels);
  return spec;
}

void check_labels(const v1::CampaignSpec& spec) {
  const auto objectives = std::ssize(stated_objectives(spec));
  for (const auto& [key, count] : {std::pair("unit", spec.objective().unit_size()),
                                   std::pair("label", spec.objective().label_size())}) {
    require(count == 0 || count == objectives, {"objective", key},
            fmt::format("it has {} for {}; give one for each, in their order",
                        counted(count, "text"), counted(objectives, "objective")));
  }
  const std::vector<std::string> cases = case_names(spec);
  for (const v1::OutputSpec& output : spec.outputs()) {
    for (const std::string& name : output.absent_in()) {
      if (std::ranges::count(cases, name) > 0) continue;
      throw InvalidSpec(
          {"outputs", output.name(), "absent_in"},
          fmt::format("there is no case {}; {}", in_quotes(name),
                      cases.empty() ? "remove it, or add [cases]" : did_you_mean(name, cases)));
    }
    std::set<std::string_view> seen;
    for (const std::string& label : output.labels()) {
      require(!trim(label).empty() && seen.insert(label).second,
              {"outputs", output.name(), "labels"},
              fmt::format("{} is empty or is there twice; give each element a name of its own",
                          in_quotes(label)));
    }
  }
}

std::vector<std::string> notes_on_labels(const v1::CampaignSpec& spec,
                                         const v1::Evaluation& design) {
  std::vector<std::string> notes;
  // An import may lack the outputs that no formula uses.
  if (!design.has_objective() || design.imported()) return notes;
  const Labels labels(spec);
  std::vector<std::string> unknown;
  for (const v1::OutputSpec& output : spec.outputs()) {
    if (!has_labels(output)) continue;
    const auto lengths = lengths_of(output.name(), spec, design);
    if (lengths.empty() && !design.earlier_model()) unknown.push_back(in_quotes(output.name()));
    const auto misfit = std::ranges::find_if(lengths, [&](const auto& each) {
      return labels.of_elements(each.first, each.second).empty();
    });
    if (output.labels().empty() || misfit == lengths.end()) continue;
    notes.push_back(fmt::format(
        "{} has {} and {}, so its elements go by their numbers; give a label for each",
        in_quotes(misfit->first), counted(static_cast<long long>(misfit->second), "value"),
        counted(output.labels_size(), "label")));
  }
  if (!unknown.empty())
    notes.push_back(fmt::format(
        "[outputs] describes {}, which the simulation does not give; check the spelling",
        listed(unknown)));
  return notes;
}

}  // namespace sextant
