#include "client/tuning/ranking_page.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "client/view/json.h"

namespace sextant {
namespace {

/// The keys of the campaign file.
nlohmann::ordered_json solver_keys(const v1::SolverSpec& solver) {
  nlohmann::ordered_json keys = {{"method", solver.method()},
                                 {"batch", solver.batch()},
                                 {"initial_radius", solver.initial_radius()}};
  if (solver.resample()) keys["resample"] = true;
  if (solver.has_model_search()) keys["model_search"] = solver.model_search();
  if (!solver.subproblem_solver().empty()) keys["subproblem_solver"] = solver.subproblem_solver();
  if (solver.has_max_evaluations()) keys["max_evaluations"] = solver.max_evaluations();
  if (solver.has_tolerance()) keys["tolerance"] = solver.tolerance();
  if (solver.has_feasibility()) keys["feasibility"] = solver.feasibility();
  if (solver.has_noise()) keys["noise"] = solver.noise();
  if (solver.seed() != 0) keys["seed"] = solver.seed();
  for (const v1::Multiplier& each : solver.multipliers())
    keys["multipliers"][each.constraint()] = each.value();
  return keys;
}

}  // namespace

std::string settings_in_words(const v1::SolverSpec& solver) {
  return fmt::format(
      "{}{}{}, batch {}, initial_radius {}", solver.method(),
      solver.resample() ? " with resample" : "",
      solver.has_model_search() && !solver.model_search() ? " without model_search" : "",
      solver.batch(), solver.initial_radius());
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
  const nlohmann::ordered_json keys = solver_keys(trials.front().solver);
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
  nlohmann::ordered_json result = {{"solver", solver_keys(trials.front().solver)}};
  for (const TuningTrial& trial : trials) {
    nlohmann::ordered_json row = {
        {"solver", solver_keys(trial.solver)}, {"rounds", nullptr}, {"simulations", nullptr}};
    if (trial.effort) {
      row["rounds"] = trial.effort->rounds;
      row["simulations"] = trial.effort->simulations;
    }
    result["trials"].push_back(std::move(row));
  }
  return json_line(result);
}

}  // namespace sextant
