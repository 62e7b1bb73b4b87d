// Builds an ExpressionGraph. It computes what is constant, and merges nested kinks, so that
// max(abs(u - v) / 2) over a list becomes a single one.
#pragma once

#include "core/src/formula/expression_graph.h"

namespace sextant {

class GraphBuilder {
 public:
  GraphBuilder() = default;
  /// Goes on with a graph, whose nodes keep their ids.
  explicit GraphBuilder(ExpressionGraph graph);

  [[nodiscard]] const ExpressionGraph& graph() const { return graph_; }

  NodeId constant(double value) { return add({.number = value}, {}); }
  NodeId input(NodeKind kind, Index index);
  NodeId shift(NodeId operand, double number);
  NodeId scale(NodeId operand, double number);
  NodeId sum(std::span<const NodeId> operands);
  NodeId max(std::span<const NodeId> operands);
  NodeId min(std::span<const NodeId> operands);
  NodeId function(const SmoothFunction& function, NodeId operand);
  NodeId constant_power(NodeId base, double exponent);
  /// For an instruction that works on lists element by element.
  NodeId apply(const Instruction& instruction, std::span<const NodeId> operands);
  /// A node like this one, with these operands, and not simplified.
  NodeId add(Node node, std::span<const NodeId> operands);

  /// The graph of these functions, without the nodes and outputs that they do not need.
  [[nodiscard]] ExpressionGraph finish(const std::vector<NodeId>& roots) const;

 private:
  [[nodiscard]] bool is_constant(NodeId id) const {
    return graph_.nodes[id].kind == NodeKind::kConstant;
  }
  [[nodiscard]] double number_of(NodeId id) const { return graph_.nodes[id].number; }
  NodeId rising_linear(Node node, NodeId operand);
  NodeId multiply(NodeId a, NodeId b);

  ExpressionGraph graph_;
};

}  // namespace sextant
