#include "core/src/registry/options.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <string>

#include "core/src/problem/text.h"
#include "core/src/registry/method_table.h"

namespace sextant {
namespace {

/// In the order of OptionValue's alternatives.
constexpr std::array<const char*, std::variant_size_v<OptionValue>> kOptionTypeNames = {
    "true or false", "a number", "text", "a table of numbers by constraint name"};

/// The members of Settings that are short forms of options, if they differ from their defaults.
std::map<std::string, OptionValue> options_in_members(const Settings& settings) {
  std::map<std::string, OptionValue> options;
  if (settings.resample) options["resample"] = true;
  if (!settings.multipliers.empty()) options["multipliers"] = settings.multipliers;
  if (!settings.model_search) options["model_search"] = false;
  if (!settings.subproblem_solver.empty())
    options["subproblem_solver"] = settings.subproblem_solver;
  return options;
}

[[noreturn]] void refuse_option(const std::string& name, const std::string& message) {
  throw InvalidProblem(InvalidProblem::Part::kSetting, name, message);
}

/// Such as "a whole number from 1 to 9".
std::string number_rule_text(const MethodOption& option) {
  const std::string noun = option.is_integer ? "a whole number" : "a finite number";
  const std::string least = number_text(option.least);
  const std::string most = number_text(option.most);
  if (std::isinf(option.least)) return std::isinf(option.most) ? noun : noun + " up to " + most;
  return noun +
         (std::isinf(option.most) ? " of at least " + least : " from " + least + " to " + most);
}

void validate_number(const MethodOption& option, double number) {
  const bool is_in_range = std::isfinite(number) && number >= option.least && number <= option.most;
  if (is_in_range && (!option.is_integer || number == std::round(number))) return;
  refuse_option(option.name,
                option.name + " is " + number_text(number) + "; give " + number_rule_text(option));
}

void validate_choice(const MethodOption& option, const std::string& text) {
  if (option.choices.empty() || std::ranges::count(option.choices, text) > 0) return;
  refuse_option(option.name, "there is no " + option.name + " \"" + text +
                                 "\"; choose from: " + list_text(option.choices));
}

void validate_multipliers(const MethodOption& option, const Multipliers& multipliers,
                          const Problem& problem) {
  for (const auto& [name, multiplier] : multipliers) {
    if (std::ranges::count(problem.constraints, name, &Constraint::name) == 0) {
      refuse_option(option.name, option.name + " names " + name +
                                     ", which is no constraint; correct or remove it");
    }
    if (!std::isfinite(multiplier)) {
      refuse_option(option.name, "the multiplier of " + name + " is " + number_text(multiplier) +
                                     "; give a finite number");
    }
  }
}

[[noreturn]] void refuse_undeclared_option(const MethodDefinition& method,
                                           const std::string& name) {
  std::vector<std::string> names;
  names.reserve(method.options.size());
  for (const MethodOption& option : method.options) names.push_back(option.name);
  refuse_option(name, "the method " + method.name + " has no option " + name + "; remove it" +
                          (names.empty() ? "" : ", or choose from: " + list_text(names)));
}

}  // namespace

void validate_option(const MethodOption& option, const OptionValue& value, const Problem& problem) {
  if (value.index() != option.default_value.index()) {
    refuse_option(option.name, option.name + " is " + kOptionTypeNames.at(value.index()) +
                                   "; give " + kOptionTypeNames.at(option.default_value.index()));
  }
  if (value == option.default_value) return;
  if (const auto* number = std::get_if<double>(&value)) validate_number(option, *number);
  if (const auto* text = std::get_if<std::string>(&value)) validate_choice(option, *text);
  if (const auto* table = std::get_if<Multipliers>(&value))
    validate_multipliers(option, *table, problem);
}

void validate_options(const Problem& problem, const Settings& settings) {
  // A member of Settings must be valid even if the chosen method ignores it.
  const std::map<std::string, OptionValue> members = options_in_members(settings);
  for (const MethodDefinition& any : all_methods()) {
    for (const MethodOption& option : any.options) {
      const auto member = members.find(option.name);
      if (member != members.end() && member->second.index() == option.default_value.index())
        validate_option(option, member->second, problem);
    }
  }

  const MethodDefinition method = find_method(settings.method).value();
  const Settings complete = with_all_options(settings, method.options);
  for (const auto& [name, value] : complete.options) {
    const auto option = std::ranges::find(method.options, name, &MethodOption::name);
    if (option == method.options.end()) refuse_undeclared_option(method, name);
    validate_option(*option, value, problem);
  }
}

Settings with_all_options(Settings settings, const std::vector<MethodOption>& declared) {
  const std::map<std::string, OptionValue> members = options_in_members(settings);
  for (const MethodOption& option : declared) {
    const auto member = members.find(option.name);
    settings.options.try_emplace(option.name,
                                 member != members.end() ? member->second : option.default_value);
  }
  return settings;
}

}  // namespace sextant
