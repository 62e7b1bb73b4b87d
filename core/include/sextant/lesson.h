// What a campaign on a cheap model can teach one on the real simulator.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sextant/method.h"

namespace sextant {

/// Holds no value of any output, so none can be taken for the new simulator's. Variables and
/// constraints are matched by name, and all figures are in the user's units.
struct Lesson {
  struct VariableLesson {
    std::string name;
    /// At the best design.
    double value = 0.0;
    /// A change that bends the outputs about as much as the other variables' do.
    double scale = 0.0;
  };

  struct ConstraintLesson {
    std::string name;
    /// Row by row over `variables`; empty if it is not known.
    std::vector<double> hessian;
    double multiplier = 0.0;
    /// It held at every simulated design, and the model puts its limit more than a meaningful
    /// change from the best one. Never true of a known linear constraint.
    bool is_far_from_active = false;
  };

  /// Empty if no simulation succeeded.
  std::vector<VariableLesson> variables;
  std::vector<double> objective_hessian;
  std::vector<ConstraintLesson> constraints;
};

[[nodiscard]] Lesson learn(const Problem& problem, const Settings& settings, History history);

/// The problem with the lesson's best design as its start, and its scales where the user gave none.
[[nodiscard]] Problem with_lesson(Problem problem, const Lesson& lesson);

/// The method for with_lesson(problem, lesson); sqpdfo also expects the curvature and multipliers.
/// Throws InvalidProblem.
[[nodiscard]] std::unique_ptr<Method> make_method(const Problem& problem, const Settings& settings,
                                                  const Lesson& lesson);

}  // namespace sextant
