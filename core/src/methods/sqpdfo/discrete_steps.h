// Steps that change discrete variables. The models are continuous in them, so the best allowed
// values are found by branch and bound on the models.
#pragma once

#include <functional>

#include "core/src/methods/sqpdfo/analysis.h"
#include "core/src/problem/branch_and_bound.h"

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
  DiscreteSubproblem(const Analysis& analysis, Exclusion is_excluded);

  [[nodiscard]] double merit_of(const Step& step) const;

  /// Up to `count` steps with different discrete values and a merit below the limit, best first.
  /// Those values lie within `reach` radii.
  [[nodiscard]] std::vector<DiscreteStep> best_steps(Index count, double merit_limit,
                                                     double reach = 1.0) const;
  /// The steps that move one variable to a neighbouring value, best first. Other discrete
  /// variables move only if linear constraints demand it.
  [[nodiscard]] std::vector<DiscreteStep> neighbours() const;

 private:
  [[nodiscard]] std::optional<DiscreteStep> relax(const ValueRanges& node, const LinearRows& rows,
                                                  double reach) const;
  [[nodiscard]] std::vector<DiscreteStep> branch(ValueRanges root, Index count, double merit_limit,
                                                 double reach) const;
  [[nodiscard]] std::vector<Point> rounded_options() const;
  /// Best first, with the other discrete variables as if they were continuous.
  [[nodiscard]] std::vector<DiscreteStep> other_options(Index count) const;
  [[nodiscard]] std::optional<DiscreteStep> neighbour(Index variable, double value) const;
  /// The value of the variable's row in the subproblem where the variable has this value.
  [[nodiscard]] double row_value(const DiscreteRow& discrete, double value) const;

  const Analysis& analysis_;
  const ReducedProblem& problem_;
  const Point& centre_;
  Exclusion is_excluded_;
  /// The lengths of the polytope's normals in the frame.
  Vector row_lengths_;
  double radius_;
};

}  // namespace sextant::sqpdfo
