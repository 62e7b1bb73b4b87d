#include "client/tuning/ranking_page.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "client/view/json.h"
#include "common/spec/fields.h"
#include "common/spec/keys.h"
#include "common/spec/method_options.h"

namespace sextant {
namespace {

/// The keys of [solver] that are set.
nlohmann::ordered_json solver_table(const v1::SolverSpec& solver) {
  nlohmann::ordered_json table;
  const auto add = [&](const std::string& name, const auto& value) {
    std::visit([&](const auto& each) { table[name] = each; }, value);
  };
  for (const Key& key : keys_of_table("solver")) {
    for (const KeyValue& value : given_values(solver, field_of(solver, key))) add(key.name, value);
    if (key.field_for_number.empty()) continue;
    for (const KeyValue& value : given_values(solver, field_named(solver, key.field_for_number)))
      add(key.name, value);
  }
  for (const auto& [name, value] : given_options(solver)) add(name, value);
  return table;
}

}  // namespace

std::string settings_in_words(const v1::SolverSpec& solver) {
  std::string method = solver.method();
  const std::map<std::string, OptionValue> given = given_options(solver);
  for (const MethodOption& option : method_options(solver.method())) {
    if (!given.contains(option.name) || given.at(option.name) == option.default_value) continue;
    if (const bool* flag = std::get_if<bool>(&given.at(option.name))) {
      method += fmt::format(" {} {}", *flag ? "with" : "without", option.name);
    }
  }
  return fmt::format("{}, batch {}, initial_radius {}", method, solver.batch(),
                     solver.initial_radius());
}

std::string tuning_toml(const std::vector<TuningTrial>& trials) {
  std::string text = "# rounds  simulations  to come near the best objective of all trials\n";
  for (const TuningTrial& trial : trials) {
    text += fmt::format("# {:>6}  {:>11}  {}\n",
                        trial.effort ? std::to_string(trial.effort->rounds) : "never",
                        trial.effort ? std::to_string(trial.effort->simulations) : "",
                        settings_in_words(trial.solver));
  }
  text += "\n[solver]\n";
  // These strings and numbers are written alike in JSON and TOML.
  const nlohmann::ordered_json keys = solver_table(trials.front().solver);
  for (const auto& [key, value] : keys.items()) {
    if (!value.is_object()) {
      text += fmt::format("{} = {}\n", key, value.dump());
      continue;
    }
    for (const auto& [name, inner] : value.items()) {
      text += fmt::format("{}.{} = {}\n", key, nlohmann::ordered_json(name).dump(), inner.dump());
    }
  }
  return text;
}

std::string tuning_json(const std::vector<TuningTrial>& trials) {
  nlohmann::ordered_json result = {{"solver", solver_table(trials.front().solver)}};
  for (const TuningTrial& trial : trials) {
    nlohmann::ordered_json row = {
        {"solver", solver_table(trial.solver)}, {"rounds", nullptr}, {"simulations", nullptr}};
    if (trial.effort) {
      row["rounds"] = trial.effort->rounds;
      row["simulations"] = trial.effort->simulations;
    }
    result["trials"].push_back(std::move(row));
  }
  return json_line(result);
}

}  // namespace sextant
