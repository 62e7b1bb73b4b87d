// The trust-region step on a surrogate, whose formulas may have kinks.
#pragma once

#include <functional>

#include "core/src/model/lifting.h"

namespace sextant {

/// Solves a smooth subproblem within a radius. That problem may have further variables and
/// constraints after those of the original one.
using StepSolver = std::function<Step(const LocalProblem&, double radius)>;

struct LiftedStep {
  LiftedProblem problem;
  Step step;
};

struct SurrogateStep {
  Step step;
  /// If the formulas have kinks: the smooth problem that was solved instead, and its solution.
  std::optional<LiftedStep> lifted;
};

/// The problem's functions must be those of the model around `origin`, up to constants.
[[nodiscard]] SurrogateStep surrogate_step(const Surrogate& model, const LocalProblem& problem,
                                           const Vector& origin, double radius,
                                           const StepSolver& solver = composite_step);

/// The step that begins at `origin` and stays within the radius of that. Its offset is from the
/// centre, as the problem is. The `constants` are added to the functions.
[[nodiscard]] Step step_from(const Vector& origin, const Surrogate& model,
                             const LocalProblem& problem, double radius, const Vector& constants);

/// The problem with the branches that become active within this distance of the centre. The
/// model must have kinks.
[[nodiscard]] LiftedProblem lift_kinks_within(const Surrogate& model, const LocalProblem& problem,
                                              double distance);

}  // namespace sextant
