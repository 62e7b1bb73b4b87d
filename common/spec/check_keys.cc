#include "common/spec/check_keys.h"

#include <algorithm>

#include "common/spec/conversion.h"
#include "common/spec/fields.h"
#include "common/spec/invalid_spec.h"
#include "common/spec/keys.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

KeyPath appended(KeyPath path, const std::string& name) {
  path.push_back(name);
  return path;
}

class KeyChecker {
 public:
  explicit KeyChecker(const v1::CampaignSpec& spec)
      : variables_(variable_names(spec)), has_cases_(!spec.cases().empty()) {}

  /// `path` leads to the key, and `table` is the message that has its field.
  void check_key(const Key& key, const Message& table, const KeyPath& path) const {
    if (key.type == KeyType::kInputFiles) return;
    const Field& field = field_of(table, key);
    if (field.cpp_type() != Field::CPPTYPE_MESSAGE) return check_values(key, table, path);
    for (const Message* inner : given_tables(table, field)) check_table(key, *inner, path);
    // What a required table lacks is named, also if all of it is missing.
    if (!key.required_as.empty() && !field.is_repeated() && given_tables(table, field).empty()) {
      check_table(key, table.GetReflection()->GetMessage(table, &field), path);
    }
  }

 private:
  void check_values(const Key& key, const Message& table, const KeyPath& path) const {
    const Field& field = field_of(table, key);
    std::vector<KeyValue> values = given_values(table, field);
    if (values.empty() && !key.field_for_number.empty()) {
      values = given_values(table, field_named(table, key.field_for_number));
    }
    // In a spec, text that is empty cannot be told from text that was left out. So the rule of a
    // key that every spec needs is applied to both.
    const bool is_needed = !key.required_as.empty() || path == KeyPath{"name"};
    const bool is_left_to_cases = has_cases_ && path == KeyPath{"simulation", "command"};
    if (values.empty() && is_needed && !is_left_to_cases) values.push_back(value_of(table, field));
    for (const KeyValue& value : values) {
      require(key.type != KeyType::kChoice || field.enum_type()->FindValueByNumber(static_cast<int>(
                                                  std::get<std::int64_t>(value))) != nullptr,
              path, "this release of Sextant does not know its value; use a newer one");
      apply(key.rule, value, path);
    }
  }

  void check_table(const Key& key, const Message& table, KeyPath path) const {
    if (key.type != KeyType::kTable) {
      const KeyValue name = value_of(table, field_named(table, "name"));
      path.push_back(std::get<std::string>(name));
      apply(key.name_rule, name, path);
    }
    if (key.type == KeyType::kNamedTexts)
      apply(key.rule, value_of(table, field_named(table, "value")), path);
    for (const Key& inner : key.keys) {
      check_key(inner, table, inner.name == key.short_form ? path : appended(path, inner.name));
    }
  }

  void apply(const Rule& rule, const KeyValue& value, const KeyPath& path) const {
    if (rule.check) check_at(path, [&] { rule.check(value, variables_); });
  }

  std::vector<std::string> variables_;
  bool has_cases_;
};

}  // namespace

void check_keys(const v1::CampaignSpec& spec) {
  const KeyChecker checker(spec);
  for (const Key& key : campaign_keys()) checker.check_key(key, spec, {key.name});
  const Key& simulation = *std::ranges::find(campaign_keys(), "simulation", &Key::name);
  const Key& slurm = *std::ranges::find(campaign_keys(), "slurm", &Key::name);
  for (const v1::CaseSpec& each : spec.cases()) {
    if (each.has_simulation())
      checker.check_key(simulation, each, {"cases", each.name(), simulation.name});
    checker.check_key(slurm, each, {"cases", each.name(), slurm.name});
  }
}

}  // namespace sextant
