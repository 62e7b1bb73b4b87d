// Steps that change discrete variables. The models are continuous in them, so the best allowed
// values are found by branch and bound on the models.
#pragma once

#include <functional>

#include "core/src/methods/sqpdfo/trial_step.h"

namespace sextant::sqpdfo {

/// A step that ends on allowed values, with the continuous variables at their best for those.
struct DiscreteStep {
  Step step;
  Point point;
  /// The predicted change of the objective, plus a high penalty on the predicted violations.
  double merit = 0.0;
};

/// Whether the discrete values of a design are to be left out.
using Exclusion = std::function<bool(const Point&)>;

class DiscreteSubproblem {
 public:
  /// The radius is widened until it reaches the next values of each variable.
  DiscreteSubproblem(const TrialStep& trial, double radius, Exclusion is_excluded);

  [[nodiscard]] double merit_of(const Step& step) const;

  /// Up to `count` steps with different discrete values and a merit below the limit, best first.
  /// Those values lie within `reach` radii.
  [[nodiscard]] std::vector<DiscreteStep> best_steps(Index count, double merit_limit,
                                                     double reach = 1.0) const;
  /// The steps that move one variable to its next value, up or down, best first. Other discrete
  /// variables move only if linear constraints demand it.
  [[nodiscard]] std::vector<DiscreteStep> neighbours() const;

 private:
  /// The least and the greatest value for each variable. Only those of discrete ones are used.
  struct Limits {
    Point lower;
    Point upper;
  };
  /// A node of the tree, with the solution of its continuous relaxation.
  struct Node {
    Limits limits;
    DiscreteStep relaxed;
  };

  [[nodiscard]] Limits bounds() const;
  [[nodiscard]] std::optional<Node> solve(Limits limits, const LinearRows& rows,
                                          double reach) const;
  [[nodiscard]] std::vector<DiscreteStep> branch(Limits root, Index count, double merit_limit,
                                                 double reach) const;
  [[nodiscard]] std::vector<Limits> children_of(const Node& node) const;
  [[nodiscard]] std::optional<DiscreteStep> neighbour(Index variable, double value) const;
  /// The value of the variable's row in the subproblem where the variable has this value.
  [[nodiscard]] double row_value(const DiscreteRow& discrete, double value) const;

  const TrialStep& trial_;
  const ReducedProblem& problem_;
  const Point& centre_;
  Exclusion is_excluded_;
  /// The lengths of the polytope's normals in the frame.
  Vector row_lengths_;
  double radius_;
};

}  // namespace sextant::sqpdfo
