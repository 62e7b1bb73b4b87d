#include "common/spec/check_choices.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "common/spec/cases.h"
#include "common/spec/check_cases.h"
#include "common/spec/conversion.h"
#include "common/spec/invalid_spec.h"
#include "common/spec/output_sources.h"
#include "common/spec/variable_values.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

void check_new_name(const std::string& name, const KeyPath& key, std::set<std::string>& taken) {
  require(is_valid_name(name), key,
          "a formula could not use this name; use letters, digits and '_', with a letter first");
  require(taken.insert(name).second, key,
          "a variable, a choice, a property or a constant has this name too; rename one");
}

void check_number(const v1::NamedNumber& number, const KeyPath& key) {
  require(std::isfinite(number.value()), key, "give a finite number");
  require(!number.is_whole() || number.value() == std::round(number.value()), key,
          "it is no whole number; clear is_whole");
}

void check_option(const v1::ChoiceSpec::Option& option, const std::string& choice) {
  const std::string& name = option.name();
  require(!name.empty() && printable(name) == name && trim(name) == name &&
              name.find_first_of("\n\t") == std::string::npos,
          {"choices", choice, name},
          "give each option a name of one line, with no blanks at its ends");
  require(name != kRemovedOptionText, {"choices", choice, name},
          "exports have that name for an option that is gone; give another");
  std::set<std::string> properties;
  for (const v1::NamedNumber& each : option.properties()) {
    check_new_name(each.name(), {"choices", choice, name, each.name()}, properties);
    check_number(each, {"choices", choice, name, each.name()});
  }
}

/// A misspelt property would pass for an output, and be found out only after a simulation.
void refuse_unknown_properties(const v1::CampaignSpec& spec,
                               const std::vector<std::string>& inputs) {
  for (const std::string& name : needed_outputs(spec)) {
    const std::string prefix = name.substr(0, name.find('.'));
    if (std::ranges::count(spec.choices(), prefix, &v1::ChoiceSpec::name) == 0 ||
        std::ranges::count(spec.cases(), prefix, &v1::CaseSpec::name) > 0 ||
        std::ranges::count(spec.outputs(), name, &v1::OutputSpec::name) > 0)
      continue;
    const std::optional<std::string> nearest = nearest_word(name, inputs);
    throw InvalidSpec(place_of_name(spec, name),
                      fmt::format("the options of {} have no property {}; {}", prefix,
                                  in_quotes(name.substr(name.find('.') + 1)),
                                  nearest ? fmt::format("did you mean {}?", in_quotes(*nearest))
                                          : "give it to each of them"));
  }
}

/// Dakota's formats have no way to escape a character.
void check_options_for_dakota(const v1::CampaignSpec& spec) {
  for (const v1::ChoiceSpec& choice : spec.choices()) {
    for (const v1::ChoiceSpec::Option& each : choice.options()) {
      require(each.name().find_first_of(" \"'{}\\") == std::string::npos,
              {"choices", choice.name(), each.name()},
              fmt::format("a Dakota driver could not read the option {}; name it without blanks, "
                          "quotes, braces and backslashes",
                          in_quotes(each.name())));
    }
  }
}

}  // namespace

void check_names_of_inputs(const v1::CampaignSpec& spec) {
  std::set<std::string> taken;
  for (const v1::VariableSpec& each : spec.variables()) taken.insert(each.name());
  for (const v1::ChoiceSpec& choice : spec.choices()) {
    check_new_name(choice.name(), {"choices", choice.name()}, taken);
    for (const v1::ChoiceSpec::Option& each : choice.options()) check_option(each, choice.name());
    if (choice.options().empty()) continue;
    for (const v1::NamedNumber& each : choice.options(0).properties())
      check_new_name(choice.name() + "." + each.name(), {"choices", choice.name()}, taken);
  }
  for (const v1::NamedNumber& each : spec.constants()) {
    check_new_name(each.name(), {"constants", each.name()}, taken);
    check_number(each, {"constants", each.name()});
  }
}

void check_uses_of_choices(const v1::CampaignSpec& spec, const Cases& cases) {
  std::vector<std::string> numbers;
  for (const Variable& each : to_variables(spec)) {
    if (!each.is_chosen()) numbers.push_back(each.name);
  }
  refuse_unknown_properties(spec, numbers);
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    if (is_dakota_driver(cases.simulation(index))) check_options_for_dakota(spec);
    for (const std::string& name : cases.simulation(index).reads()) {
      if (std::ranges::count(numbers, name) > 0) continue;
      throw InvalidSpec({"simulation", "reads"},
                        fmt::format("{} is no constant and no property; {}", in_quotes(name),
                                    numbers.empty() ? "remove it" : did_you_mean(name, numbers)));
    }
  }
}

}  // namespace sextant
