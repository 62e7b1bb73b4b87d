#include "core/src/methods/mads/solver_choice.h"

#include <array>
#include <utility>

#include "core/src/problem/method_definition.h"

namespace sextant::mads {
namespace {

constexpr const char* kSubproblemSolver = "subproblem_solver";

constexpr std::array<std::pair<const char*, BoxSolver>, 3> kSolvers = {{
    {"l1-penalty", solve_by_l1_penalty},
    {"augmented-lagrangian", solve_by_augmented_lagrangian},
    {"l1-augmented-lagrangian", solve_by_l1_augmented_lagrangian},
}};

}  // namespace

MethodOption subproblem_solver_option() {
  MethodOption option{.name = kSubproblemSolver,
                      .default_value = std::string(),
                      .help =
                          "The solver that finds the optimum of the models. By default it is "
                          "l1-augmented-lagrangian if the models have constraints, and "
                          "augmented-lagrangian otherwise."};
  for (const auto& [name, solver] : kSolvers) option.choices.emplace_back(name);
  return option;
}

BoxSolver chosen_solver(const Settings& settings, bool has_constraints) {
  const auto& chosen = option_value<std::string>(settings, kSubproblemSolver);
  for (const auto& [name, solver] : kSolvers) {
    if (chosen == name) return solver;
  }
  // Section 7 of the paper recommends these two.
  return has_constraints ? solve_by_l1_augmented_lagrangian : solve_by_augmented_lagrangian;
}

}  // namespace sextant::mads
