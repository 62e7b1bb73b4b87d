// What a campaign on a cheap model passes on to a campaign on the real simulator.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "sextant/problem_definition.h"

namespace sextant {

/// It holds no value of any output, so that none can be mistaken for a result of the new simulator.
/// Variables and constraints are matched by name, and all figures are in the user's units.
struct WarmStart {
  struct Variable {
    std::string name;
    /// At the best design.
    double value = 0.0;
    /// A meaningful change: one over which the outputs curve about as much as in other variables.
    double scale = 0.0;
  };

  struct Constraint {
    std::string name;
    /// Row by row over `variables`; empty if it is not known.
    std::vector<double> hessian;
    double multiplier = 0.0;
    /// It held at every simulated design, and the model puts its limit more than a meaningful
    /// change from the best one. Never true of a known linear constraint.
    bool is_far_from_active = false;
  };

  // For sextant/lesson.h, which cannot add names to a struct from outside.
  using VariableLesson = Variable;
  using ConstraintLesson = Constraint;

  /// Empty if no simulation succeeded.
  std::vector<Variable> variables;
  std::vector<double> objective_hessian;
  std::vector<Constraint> constraints;
  /// The Hessians of the raw outputs in known formulas, by names such as "drag" and "stress[3]".
  std::map<std::string, std::vector<double>> output_hessians = {};
};

/// The problem with the warm start's design as its start, and with the warm start's scales for the
/// variables that have none.
[[nodiscard]] Problem with_warm_start(Problem problem, const WarmStart& warm_start);

}  // namespace sextant
