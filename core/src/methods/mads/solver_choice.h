// The option that chooses among the solvers of the search step's subproblem.
#pragma once

#include "core/src/methods/mads/box_program.h"
#include "sextant/method_interface.h"

namespace sextant::mads {

[[nodiscard]] MethodOption subproblem_solver_option();

/// The solver that the option names, else the one that the paper recommends.
[[nodiscard]] BoxSolver chosen_solver(const Settings& settings, bool has_constraints);

}  // namespace sextant::mads
