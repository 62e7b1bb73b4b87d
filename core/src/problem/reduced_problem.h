// A problem as methods work on it: in search coordinates, with the simulated constraints only.
#pragma once

#include <string>

#include "core/src/problem/search_space.h"
#include "sextant/history.h"

namespace sextant {

/// Its *outputs* are the objective and then the constraints that are not known to be linear.
struct ReducedProblem {
  /// Throws InvalidProblem.
  ReducedProblem(Problem stated_problem, Settings stated_settings);

  [[nodiscard]] Index dimension() const { return space.dimension(); }
  [[nodiscard]] Index constraint_count() const { return lower.size(); }
  /// The variable that a search coordinate moves.
  [[nodiscard]] const Variable& variable(Index coordinate) const {
    return stated.variables[space.variable_of(coordinate)];
  }
  /// The simulated constraint that is the output 1 + i.
  [[nodiscard]] const Constraint& constraint(Index i) const {
    return stated.constraints[simulated[i]];
  }

  [[nodiscard]] Vector outputs_of(const Responses& responses) const;
  /// The errors that the user stated, else 0.
  [[nodiscard]] Vector stated_errors_of(const Responses& responses) const;
  [[nodiscard]] Vector violations_of(const Vector& outputs) const;
  /// Whether this value of the simulated constraint i violates it by more than its tolerance.
  [[nodiscard]] bool is_violated(Index i, double value) const;
  /// The sizes against which changes of these outputs are measured. A constraint that is near 0 is
  /// not small for that: it has at least the size of which its tolerance is the default share.
  [[nodiscard]] Vector sizes_of(const Vector& outputs) const;
  [[nodiscard]] Standing standing_of(const Evaluation& evaluation) const;

  /// Differs between problems whose coordinates or limits differ.
  [[nodiscard]] std::uint64_t fingerprint() const;

  Problem stated;
  Settings settings;
  SearchSpace space;
  /// The indices of the simulated constraints in Problem::constraints, and their limits.
  Indices simulated;
  Vector lower;
  Vector upper;
};

}  // namespace sextant
