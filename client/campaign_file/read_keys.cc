#include "client/campaign_file/read_keys.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "client/campaign_file/read_objectives.h"
#include "client/campaign_file/read_variable.h"
#include "common/spec/fields.h"
#include "common/spec/keys.h"
#include "common/spec/method_options.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

std::string joined_lines(const Entry& entry) {
  std::string text;
  for (const Entry* line : entry.elements()) text += (text.empty() ? "" : "\n") + line->text();
  return text;
}

KeyValue read_value(const Entry& entry, KeyType type, const Field& field) {
  switch (type) {
    case KeyType::kFlag:
      return entry.flag();
    case KeyType::kNumber:
      return entry.number();
    case KeyType::kWholeNumber:
      return static_cast<std::int64_t>(
          field.cpp_type() == Field::CPPTYPE_UINT32 ? entry.count() : entry.whole_number());
    case KeyType::kFormula:
      return composed(entry.text());
    case KeyType::kPath:
      return std::filesystem::path(entry.text()).lexically_normal().string();
    case KeyType::kLines:
      return joined_lines(entry);
    case KeyType::kChoice:
      return std::int64_t{field.enum_type()->value(entry.choice(choices_of(field)))->number()};
    case KeyType::kDuration:
      return entry.seconds();
    case KeyType::kTime:
      return entry.moment();
    default:
      return entry.text();
  }
}

void read_method_option(const Entry& entry, const MethodOption& option, v1::SolverSpec& solver) {
  const OptionValue& example = option.default_value;
  if (std::holds_alternative<bool>(example)) return set_option(solver, option.name, entry.flag());
  if (std::holds_alternative<double>(example))
    return set_option(solver, option.name, entry.number());
  if (std::holds_alternative<std::string>(example))
    return set_option(solver, option.name, entry.text());
  for (const Entry& each : entry.members())
    add_multiplier(solver, option.name, each.name(), each.number());
}

/// Those of other methods are read too, so that check_spec() can say which method they are for.
void read_method_options(const Entry& table, v1::SolverSpec& solver) {
  std::map<std::string, MethodOption> options;
  for (const MethodOption& own : method_options(with_defaults(solver).method()))
    options[own.name] = own;
  for (const MethodKey& key : method_keys()) options.try_emplace(key.option.name, key.option);
  for (const auto& [name, option] : options) {
    if (const Entry* entry = table.find(name)) read_method_option(*entry, option, solver);
  }
}

void refuse_unknown_keys(const Entry& entry, const std::vector<Key>& keys, const Message& table) {
  std::vector<std::string> names;
  names.reserve(keys.size());
  for (const Key& key : keys) names.push_back(key.name);
  if (table.GetDescriptor() == v1::SolverSpec::descriptor()) {
    for (const MethodKey& key : method_keys()) names.push_back(key.option.name);
  }
  entry.allow_only(names);
}

/// Keys that share a field or a oneof exclude each other.
void refuse_rival_keys(const Entry& entry, const std::vector<Key>& keys, const Message& table) {
  std::map<std::string, std::string> key_by_place;
  for (const Key& key : keys) {
    const Entry* given = entry.find(key.name);
    if (given == nullptr || key.type == KeyType::kInputFiles) continue;
    const Field& field = field_of(table, key);
    const auto* oneof = field.real_containing_oneof();
    const auto [earlier, is_first] =
        key_by_place.emplace(oneof != nullptr ? oneof->name() : field.name(), key.name);
    if (!is_first)
      given->refuse(fmt::format("`{}` is given too; keep one of them", earlier->second));
  }
}

void read_key(const Entry& entry, const Key& key, Message& table);

void read_table(const Entry& entry, const std::vector<Key>& keys, Message& table) {
  refuse_unknown_keys(entry, keys, table);
  // Three tables have more to them than a declaration can say.
  if (auto* objective = dynamic_cast<v1::ObjectiveSpec*>(&table))
    return read_objectives(entry, *objective);
  auto* variable = dynamic_cast<v1::VariableSpec*>(&table);
  if (variable != nullptr) check_listed_values(entry);
  refuse_rival_keys(entry, keys, table);
  for (const Key& key : keys) {
    const Entry* given =
        key.required_as.empty() ? entry.find(key.name) : &entry.require(key.name, key.required_as);
    if (given != nullptr && key.type != KeyType::kInputFiles) read_key(*given, key, table);
  }
  if (variable != nullptr) complete_variable(entry, *variable);
  if (auto* solver = dynamic_cast<v1::SolverSpec*>(&table)) read_method_options(entry, *solver);
}

/// One table, or one element of a list or of a table of named entries.
void read_inner_table(const Entry& entry, const Key& key, Message& table) {
  if (entry.is_list() && table.GetDescriptor() == v1::VariableSpec::descriptor()) {
    if (std::ranges::any_of(entry.elements(), &Entry::is_text))
      entry.refuse("it is a list of names; move it to a table [choices]");
    entry.refuse(
        "it is a list; give a number as the start, { min = 1, max = 2 } as bounds, or "
        "{ values = [1, 2] } as the only allowed numbers");
  }
  if (!entry.is_table() && table.GetDescriptor() == v1::ScatterSpec::descriptor())
    entry.refuse(R"(it has no law; write { normal = "2%" }, or lognormal or uniform in its place)");
  if (key.type != KeyType::kTable) put_value(table, field_named(table, "name"), entry.name());
  if (key.type == KeyType::kNamedTexts) {
    put_value(table, field_named(table, "value"),
              entry.is_text() ? entry.text() : fmt::format("{}", entry.number()));
  } else if (!entry.is_table() && !key.short_form.empty()) {
    read_key(entry, *std::ranges::find(key.keys, key.short_form, &Key::name), table);
  } else {
    read_table(entry, key.keys, table);
  }
}

void read_key(const Entry& entry, const Key& key, Message& table) {
  const Field& field = field_of(table, key);
  // These have readers of their own.
  for (const auto* type :
       {v1::CaseSpec::descriptor(), v1::ChoiceSpec::descriptor(), v1::NamedNumber::descriptor()}) {
    if (field.message_type() == type) return;
  }
  if (key.type == KeyType::kNamedTables || key.type == KeyType::kNamedTexts) {
    for (const Entry& member : entry.members())
      read_inner_table(member, key, put_table(table, field));
    return;
  }
  for (const Entry* element : field.is_repeated() ? entry.elements() : std::vector{&entry}) {
    if (key.type == KeyType::kTable) {
      read_inner_table(*element, key, put_table(table, field));
    } else if (key.type == KeyType::kTextOrWholeNumber && !element->is_text()) {
      put_value(table, field_named(table, key.field_for_number), std::int64_t{element->count()});
    } else if (key.type == KeyType::kTextOrNumber && !element->is_text()) {
      put_value(table, field_named(table, key.field_for_number), element->number());
    } else {
      put_value(table, field, read_value(*element, key.type, field));
    }
  }
}

}  // namespace

void read_keys(const Entry& document, v1::CampaignSpec& spec) {
  std::vector<Key> keys = campaign_keys();
  if (document.find("cases") != nullptr) {
    // Each case may have a command of its own.
    Key& simulation = *std::ranges::find(keys, "simulation", &Key::name);
    simulation.required_as.clear();
    for (Key& key : simulation.keys) key.required_as.clear();
  }
  if (document.find("choices") != nullptr)
    std::ranges::find(keys, "variables", &Key::name)->required_as.clear();
  read_table(document, keys, spec);
}

void read_overrides(const Entry& entry, std::vector<Key> keys, Message& table) {
  for (Key& key : keys) key.required_as.clear();
  read_table(entry, keys, table);
}

}  // namespace sextant
