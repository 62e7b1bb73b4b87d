// Formulas as a graph of operations on single numbers. It is what automatic differentiation works
// on: lists are written out, and min and abs are expressed by max.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/src/formula/instruction.h"
#include "core/src/numerics/linalg.h"

namespace sextant {

using NodeId = std::int32_t;

enum class NodeKind : std::uint8_t {
  kConstant,
  /// The inputs: a coordinate of the point, and a modelled output.
  kCoordinate,
  kOutput,
  /// a + number, a * number, and a ^ number.
  kShift,
  kScale,
  kConstantPower,
  kFunction,
  /// The square root of a sum of squares.
  kNorm,
  kMultiply,
  kDivide,
  kPower,
  kAtan2,
  // These have any number of operands. The last two are *kinks*, and their operands *branches*.
  kSum,
  /// If its `number` is positive and it has two branches, its Hessian is that of the parabola above
  /// it, as in iteratively reweighted least squares. Their gap counts as at least that number.
  kMax,
  /// The operand that lies farthest from `number`.
  kFarthest,
};

struct Node {
  NodeKind kind = NodeKind::kConstant;
  /// Whether it is a sum of squares with positive weights, and perhaps a constant.
  bool is_squares = false;
  /// Whether it is a kink, or depends on one.
  bool has_kink = false;
  /// The same for a norm.
  bool has_norm = false;
  /// Where its operands are in ExpressionGraph::operands. For an input, `first` is its index.
  std::int32_t first = 0;
  std::int32_t count = 0;
  double number = 0.0;
  const SmoothFunction* function = nullptr;

  [[nodiscard]] bool is_kink() const { return kind >= NodeKind::kMax; }
};

struct ExpressionGraph {
  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(nodes.size()); }
  [[nodiscard]] std::span<const NodeId> operands_of(NodeId id) const {
    if (nodes[id].count == 0) return {};
    return std::span(operands).subspan(nodes[id].first, nodes[id].count);
  }

  /// Each comes after its operands.
  std::vector<Node> nodes;
  std::vector<NodeId> operands;
  /// The node of each function.
  std::vector<NodeId> roots;
  /// For each index of a kOutput node, the number by which its builder knew that output.
  Indices outputs;
};

}  // namespace sextant
