// Automatic differentiation of an ExpressionGraph at one point. At a kink, it follows the branch
// that gives the value.
#pragma once

#include "core/src/formula/expression_graph.h"

namespace sextant {

/// All results have an entry, or a column, for each node. The graph must outlive it.
class GraphPoint {
 public:
  GraphPoint(const ExpressionGraph& graph, const Vector& coordinates, const Vector& outputs);

  [[nodiscard]] const Vector& values() const { return values_; }
  /// The branch of a kink that gives its value.
  [[nodiscard]] NodeId active_branch(NodeId kink) const;
  /// The derivative of a node other than a kink by its operand at this position. It is 0 where
  /// there is none, as for sqrt at 0.
  [[nodiscard]] double partial(NodeId id, std::size_t position) const;
  /// Whether every value is finite, and every derivative exists. A norm of 0 is allowed.
  [[nodiscard]] bool is_regular() const;

  /// The forward mode: gradients by the coordinates, from those of the outputs. Coordinates beyond
  /// the rows of `output_gradients` do not move the outputs. With `avoids_flat_branches`, a kink
  /// whose active branch is constant takes the gradient of its steepest one.
  [[nodiscard]] Matrix gradients(const Matrix& output_gradients,
                                 bool avoids_flat_branches = false) const;
  /// The reverse mode: the derivatives by each node of the weighted sum of the roots.
  [[nodiscard]] Vector adjoints(const Vector& weights) const;
  /// The entries of the outputs among such adjoints.
  [[nodiscard]] Vector of_outputs(const Vector& adjoints) const;
  /// The Hessian of that sum if the outputs were linear.
  [[nodiscard]] Matrix hessian(const Matrix& gradients, const Vector& adjoints) const;
  /// The standard deviations that follow from independent errors of the outputs, and from a
  /// relative error of each operation.
  [[nodiscard]] Vector errors(const Vector& output_errors, double rounding) const;

 private:
  /// The first and second derivatives by the operands a and b.
  struct Partials {
    double a = 0.0;
    double b = 0.0;
    double aa = 0.0;
    double ab = 0.0;
    double bb = 0.0;
  };

  [[nodiscard]] double value_of(NodeId id) const;
  [[nodiscard]] Partials exact_partials(NodeId id) const;
  [[nodiscard]] Partials partials(NodeId id) const;
  [[nodiscard]] double variance_of(NodeId id, const Vector& variances) const;

  const ExpressionGraph* graph_;
  Index dimension_;
  Vector values_;
};

}  // namespace sextant
