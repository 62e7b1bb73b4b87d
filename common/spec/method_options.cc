// An option is stored in SolverSpec.options, unless SolverSpec has a field of its name. Programs
// that use the API rely on those fields.

#include "common/spec/method_options.h"

#include <algorithm>

#include "common/spec/fields.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

using MultiplierList = google::protobuf::RepeatedPtrField<v1::Multiplier>;

/// Null if the option has none.
const Field* own_field(const std::string& name) {
  return v1::SolverSpec::descriptor()->FindFieldByName(name);
}

v1::MethodOption& entry_in_options(v1::SolverSpec& solver, const std::string& name) {
  const auto found = std::ranges::find(*solver.mutable_options(), name, &v1::MethodOption::name);
  if (found != solver.mutable_options()->end()) return *found;
  v1::MethodOption& added = *solver.add_options();
  added.set_name(name);
  return added;
}

Multipliers by_constraint_name(const MultiplierList& list) {
  Multipliers multipliers;
  for (const v1::Multiplier& each : list) multipliers[each.constraint()] = each.value();
  return multipliers;
}

OptionValue value_in(const v1::MethodOption& entry) {
  if (entry.has_flag()) return entry.flag();
  if (entry.has_number()) return entry.number();
  if (entry.has_text()) return entry.text();
  return by_constraint_name(entry.multipliers());
}

}  // namespace

std::vector<MethodKey> method_keys() {
  std::vector<MethodKey> keys;
  for (const std::string& method : method_names()) {
    for (const MethodOption& option : method_options(method)) {
      auto same = std::ranges::find_if(keys, [&](const MethodKey& key) {
        return key.option.name == option.name && key.option.help == option.help;
      });
      if (same == keys.end()) same = keys.insert(same, {option});
      same->methods.push_back(method);
    }
  }
  return keys;
}

std::map<std::string, OptionValue> given_options(const v1::SolverSpec& solver) {
  std::map<std::string, OptionValue> options;
  for (const v1::MethodOption& entry : solver.options()) options[entry.name()] = value_in(entry);
  if (!solver.multipliers().empty())
    options["multipliers"] = by_constraint_name(solver.multipliers());
  for (const MethodKey& key : method_keys()) {
    const Field* field = own_field(key.option.name);
    if (field == nullptr || field->is_repeated()) continue;
    for (const KeyValue& value : given_values(solver, *field)) {
      const bool* flag = std::get_if<bool>(&value);
      options[key.option.name] =
          flag != nullptr ? OptionValue(*flag) : std::get<std::string>(value);
    }
  }
  return options;
}

void set_option(v1::SolverSpec& solver, const std::string& name, const OptionValue& value) {
  const bool* flag = std::get_if<bool>(&value);
  if (const Field* field = own_field(name)) {
    put_value(solver, *field, flag != nullptr ? KeyValue(*flag) : std::get<std::string>(value));
    return;
  }
  v1::MethodOption& entry = entry_in_options(solver, name);
  if (flag != nullptr) entry.set_flag(*flag);
  if (const auto* number = std::get_if<double>(&value)) entry.set_number(*number);
  if (const auto* text = std::get_if<std::string>(&value)) entry.set_text(*text);
}

void add_multiplier(v1::SolverSpec& solver, const std::string& name, const std::string& constraint,
                    double value) {
  v1::Multiplier& added = own_field(name) != nullptr
                              ? *solver.add_multipliers()
                              : *entry_in_options(solver, name).add_multipliers();
  added.set_constraint(constraint);
  added.set_value(value);
}

}  // namespace sextant
