#include "common/spec/spec_changes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <map>
#include "common/spec/case_values.h"
#include "common/spec/conversion.h"
#include "common/spec/fields.h"
#include "common/spec/keys.h"
#include "common/spec/labels.h"
#include "common/spec/method_options.h"
#include "common/text/duration.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// A longer value, such as a script, would bury the other changes.
constexpr std::size_t kLongestValueShown = 100;

struct StatedValue {
  std::string text;
  bool is_readable = true;

  [[nodiscard]] bool is_shown() const {
    return is_readable && text.size() <= kLongestValueShown && text.find('\n') == std::string::npos;
  }
};

/// By the key, which is empty for a value that needs none, such as a constraint's formula.
using StatedValues = std::map<std::string, StatedValue>;

/// One thing that a campaign file states, such as "the variable x" or "[solver]".
struct SpecPart {
  std::string subject;
  StatedValues values;
};

std::string text_of_value(const KeyValue& value, KeyType type, const Field& field) {
  if (const auto* text = std::get_if<std::string>(&value)) return "`" + *text + "`";
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
  if (const auto* number = std::get_if<double>(&value))
    return fmt::format("{}{}", *number, type == KeyType::kDuration ? "s" : "");
  const std::int64_t whole = std::get<std::int64_t>(value);
  return type == KeyType::kChoice ? "`" + choices_of(field).at(whole) + "`" : std::to_string(whole);
}

void add_stated_value(const Message& table, const Key& key, const std::string& name,
                      StatedValues& values) {
  const Field& field = field_of(table, key);
  if (field.cpp_type() == Field::CPPTYPE_MESSAGE) {
    for (const Message* inner : given_tables(table, field)) {
      values[name].text += inner->SerializeAsString();
      values[name].is_readable = false;
    }
    return;
  }
  std::vector<std::string> texts;
  for (const Field* each :
       {&field,
        key.field_for_number.empty() ? nullptr : &field_named(table, key.field_for_number)}) {
    if (each == nullptr) continue;
    for (const KeyValue& value : given_values(table, *each))
      texts.push_back(text_of_value(value, key.type, *each));
  }
  if (!texts.empty())
    values[name] = {fmt::format("{}", fmt::join(texts, ", ")), key.type != KeyType::kTime};
}

void add_stated_values(const Message& table, const std::vector<Key>& keys,
                       const std::string& prefix, StatedValues& values) {
  for (const Key& key : keys) {
    const bool is_the_whole = key.name == "require" || key.name == "value";
    if (key.type != KeyType::kInputFiles)
      add_stated_value(table, key, is_the_whole ? "" : prefix + key.name, values);
  }
}

class SpecParts {
 public:
  explicit SpecParts(const v1::CampaignSpec& spec) {
    add_named("the variable", spec.variables(), "variables");
    for (const v1::ChoiceSpec& each : spec.choices()) add_choice(each);
    add_named("the constant", spec.constants(), "constants");
    for (const StatedObjective& each : stated_objectives(spec))
      add(find("the objective") == nullptr ? "the objective" : "the second objective")[""] = {
          fmt::format("{} `{}`", each.key(), each.formula)};
    add_named("the constraint", spec.constraints(), "constraints");
    add_named("the scatter of", spec.scatter(), "scatter");
    for (const v1::FitSpec& each : spec.fit()) {
      StatedValues& values = add("the fit " + each.name());
      add_stated_values(each, keys_of_table("fit"), "", values);
      values["measurements"] = {each.measurements().SerializeAsString(), false};
    }
    for (const v1::CaseSpec& each : spec.cases()) add_case(each, spec);
    add_files(spec.files(), "");
    add_named("the way to read", spec.outputs(), "outputs");
    add_tables(spec);
  }

  [[nodiscard]] const std::vector<SpecPart>& all() const { return parts_; }
  [[nodiscard]] const SpecPart* find(const std::string& subject) const {
    const auto found = places_.find(subject);
    return found == places_.end() ? nullptr : &parts_[found->second];
  }

 private:
  StatedValues& add(const std::string& subject) {
    places_[subject] = parts_.size();
    return parts_.emplace_back(SpecPart{subject}).values;
  }

  template <typename Tables>
  void add_named(const std::string& kind, const Tables& tables, std::string_view key) {
    for (const auto& each : tables)
      add_stated_values(each, keys_of_table(key), "", add(kind + " " + each.name()));
  }

  void add_choice(const v1::ChoiceSpec& choice) {
    for (const v1::ChoiceSpec::Option& option : choice.options()) {
      StatedValues& values = add(fmt::format("the option {} of {}", option.name(), choice.name()));
      for (const v1::NamedNumber& each : option.properties())
        values[each.name()] = {fmt::format("{}", each.value())};
    }
  }

  void add_case(const v1::CaseSpec& own, const v1::CampaignSpec& spec) {
    StatedValues& values = add("the case " + own.name());
    for (const auto& [name, value] : values_of_case(own).known) values[name] = {exact_text(value)};
    for (const v1::CaseValue& each : own.values()) {
      if (each.has_text()) values[each.name()] = {"`" + each.text() + "`"};
    }
    if (!own.after().empty()) values["after"] = {fmt::format("{}", fmt::join(own.after(), ", "))};
    // A case's tables repeat the campaign's.
    const auto add_overrides = [&](const Message& table, const Message& shared,
                                   const std::string& name) {
      StatedValues inherited;
      add_stated_values(shared, keys_of_table(name), name + ".", inherited);
      add_stated_values(table, keys_of_table(name), name + ".", values);
      std::erase_if(values, [&](const auto& each) {
        return inherited.contains(each.first) && inherited[each.first].text == each.second.text;
      });
    };
    add_overrides(own.simulation(), spec.simulation(), "simulation");
    add_overrides(own.slurm(), spec.slurm(), "slurm");
    add_files(own.files(), " of the case " + own.name());
  }

  void add_files(const google::protobuf::RepeatedPtrField<v1::InputFile>& files,
                 const std::string& owner) {
    for (const v1::InputFile& file : files) {
      const std::string kind =
          file.kind() == v1::InputFile::KIND_TEMPLATE ? "the template for " : "the file ";
      add(kind + in_quotes(file.path()) + owner)[""] = {file.SerializeAsString(), false};
    }
  }

  void add_tables(const v1::CampaignSpec& spec) {
    for (const char* name : {"simulation", "solver", "start", "slurm", "notify", "report"}) {
      StatedValues& values = add(fmt::format("[{}]", name));
      for (const Message* table : given_tables(spec, field_named(spec, name)))
        add_stated_values(*table, keys_of_table(name), "", values);
    }
    for (const auto& [name, value] : given_options(spec.solver())) {
      std::visit(
          [&, &key = name](const auto& each) {
            parts_[places_.at("[solver]")].values[key] = {fmt::format("{}", each)};
          },
          value);
    }
    if (spec.start().has_lesson()) add("the start that " + spec.start().from() + " has found");
  }

  std::vector<SpecPart> parts_;
  std::map<std::string, std::size_t> places_;
};

std::string with_key(const std::string& key, const std::string& text) {
  return key.empty() ? text : key + " " + text;
}

std::string addition_of(const SpecPart& part) {
  std::vector<std::string> shown;
  for (const auto& [key, value] : part.values) {
    if (value.is_shown()) shown.push_back(with_key(key, value.text));
  }
  return "added " + part.subject + (shown.empty() ? "" : ": " + listed(shown));
}

/// Empty if there is none.
std::string change_of(const SpecPart& before, const SpecPart& after) {
  std::vector<std::string> changes;
  for (const auto& [key, value] : after.values) {
    const auto earlier = before.values.find(key);
    if (earlier == before.values.end()) {
      changes.push_back(with_key(key, value.is_shown() ? "set to " + value.text : "added"));
    } else if (earlier->second.text != value.text) {
      const bool are_shown = value.is_shown() && earlier->second.is_shown();
      changes.push_back(
          with_key(key, are_shown ? fmt::format("from {} to {}", earlier->second.text, value.text)
                                  : "changed"));
    }
  }
  for (const auto& [key, value] : before.values) {
    if (!after.values.contains(key)) changes.push_back(with_key(key, "removed"));
  }
  if (changes.empty()) return {};
  return changes.front() == "changed" ? "changed " + after.subject
                                      : after.subject + ": " + listed(changes);
}

/// All that is only shown, by what it belongs to.
std::set<std::string> labels_of(const v1::CampaignSpec& spec) {
  std::set<std::string> labels;
  const auto add = [&](const std::string& name, const auto&... texts) {
    if (!(texts.empty() && ...)) labels.insert(fmt::format("{} {}", name, std::tie(texts...)));
  };
  for (const auto& each : spec.variables()) add(each.name(), each.unit(), each.label());
  for (const auto& each : spec.constants()) add(each.name(), each.unit(), each.label());
  for (const auto& each : spec.constraints()) add("[" + each.name(), each.unit(), each.label());
  for (const auto& each : spec.outputs())
    add(each.name(), each.unit(), each.label(), each.labels(), each.absent_in());
  add("", spec.objective().unit(), spec.objective().label());
  return labels;
}

}  // namespace

std::vector<std::string> spec_changes(const v1::CampaignSpec& before,
                                      const v1::CampaignSpec& after) {
  const SpecParts earlier(without_labels(before));
  const SpecParts later(without_labels(after));
  std::vector<std::string> changes;
  for (const SpecPart& part : later.all()) {
    const SpecPart* same = earlier.find(part.subject);
    std::string change = same == nullptr ? addition_of(part) : change_of(*same, part);
    if (!change.empty()) changes.push_back(std::move(change));
  }
  for (const SpecPart& part : earlier.all()) {
    if (later.find(part.subject) == nullptr) changes.push_back("removed " + part.subject);
  }
  if (!changes.empty()) return changes;
  if (labels_of(before) != labels_of(after)) return {"changed only units or labels"};
  if (variable_names(before) != variable_names(after))
    return {"changed the order of the variables"};
  return {};
}

}  // namespace sextant
