#include "core/src/formula/graph_builder.h"

#include <algorithm>
#include <array>

namespace sextant {

GraphBuilder::GraphBuilder(ExpressionGraph graph) : graph_(std::move(graph)) {
  for (Node& node : graph_.nodes) {
    if (node.kind == NodeKind::kOutput)
      node.first = static_cast<NodeId>(graph_.outputs[node.first]);
  }
}

NodeId GraphBuilder::add(Node node, std::span<const NodeId> operands) {
  const auto has_kink = [this](NodeId id) { return graph_.nodes[id].has_kink; };
  const auto is_squares = [this](NodeId id) { return graph_.nodes[id].is_squares; };
  const bool keeps_squares =
      node.kind == NodeKind::kSum ||
      (node.number > 0.0 && (node.kind == NodeKind::kScale || node.kind == NodeKind::kShift));
  node.is_squares = (node.kind == NodeKind::kConstantPower && node.number == 2.0) ||
                    (keeps_squares && std::ranges::all_of(operands, is_squares));
  node.has_kink = node.is_kink() || std::ranges::any_of(operands, has_kink);
  node.has_norm = node.kind == NodeKind::kNorm || std::ranges::any_of(operands, [this](NodeId id) {
                    return graph_.nodes[id].has_norm;
                  });
  if (!operands.empty()) node.first = static_cast<std::int32_t>(graph_.operands.size());
  node.count = static_cast<std::int32_t>(operands.size());
  graph_.operands.insert(graph_.operands.end(), operands.begin(), operands.end());
  graph_.nodes.push_back(node);
  return graph_.size() - 1;
}

NodeId GraphBuilder::input(NodeKind kind, Index index) {
  return add({.kind = kind, .first = static_cast<std::int32_t>(index)}, {});
}

/// It goes into the two branches of an abs, so that a max around it can take those in.
NodeId GraphBuilder::rising_linear(Node node, NodeId operand) {
  if (graph_.nodes[operand].kind != NodeKind::kMax || graph_.nodes[operand].count != 2)
    return add(node, {{operand}});
  std::array branches = {graph_.operands_of(operand)[0], graph_.operands_of(operand)[1]};
  for (NodeId& each : branches)
    each = node.kind == NodeKind::kShift ? shift(each, node.number) : scale(each, node.number);
  return max(branches);
}

NodeId GraphBuilder::shift(NodeId operand, double number) {
  if (is_constant(operand)) return constant(number_of(operand) + number);
  if (number == 0.0) return operand;
  return rising_linear({.kind = NodeKind::kShift, .number = number}, operand);
}

NodeId GraphBuilder::scale(NodeId operand, double number) {
  if (is_constant(operand)) return constant(number_of(operand) * number);
  if (number == 0.0) return constant(0.0);
  if (graph_.nodes[operand].kind == NodeKind::kScale) {
    number *= number_of(operand);
    operand = graph_.operands_of(operand)[0];
  }
  if (number == 1.0) return operand;
  const Node node{.kind = NodeKind::kScale, .number = number};
  return number > 0.0 ? rising_linear(node, operand) : add(node, {{operand}});
}

NodeId GraphBuilder::sum(std::span<const NodeId> operands) {
  std::vector<NodeId> terms;
  double constants = 0.0;
  for (const NodeId each : operands) {
    if (is_constant(each)) {
      constants += number_of(each);
    } else {
      terms.push_back(each);
    }
  }
  if (terms.empty()) return constant(constants);
  return shift(terms.size() == 1 ? terms[0] : add({.kind = NodeKind::kSum}, terms), constants);
}

NodeId GraphBuilder::max(std::span<const NodeId> operands) {
  if (operands.size() == 1) return operands[0];
  std::vector<NodeId> branches;
  for (const NodeId each : operands) {
    if (graph_.nodes[each].kind == NodeKind::kMax) {
      std::ranges::copy(graph_.operands_of(each), std::back_inserter(branches));
    } else {
      branches.push_back(each);
    }
  }
  return add({.kind = NodeKind::kMax}, branches);
}

NodeId GraphBuilder::min(std::span<const NodeId> operands) {
  std::vector<NodeId> negated;
  for (const NodeId each : operands) negated.push_back(scale(each, -1.0));
  return scale(max(negated), -1.0);
}

NodeId GraphBuilder::function(const SmoothFunction& function, NodeId operand) {
  const bool is_norm = &function == &square_root() && graph_.nodes[operand].is_squares;
  return add({.kind = is_norm ? NodeKind::kNorm : NodeKind::kFunction, .function = &function},
             {{operand}});
}

NodeId GraphBuilder::constant_power(NodeId base, double exponent) {
  if (exponent == 1.0) return base;
  if (exponent == 0.5) return function(square_root(), base);
  const std::span<const NodeId> inner = graph_.operands_of(base);
  if (exponent == 2.0 && graph_.nodes[base].kind == NodeKind::kNorm) return inner[0];
  // The square of abs(a) has no kink.
  const bool is_abs = graph_.nodes[base].kind == NodeKind::kMax && inner.size() == 2 &&
                      graph_.nodes[inner[1]].kind == NodeKind::kScale &&
                      number_of(inner[1]) == -1.0 && graph_.operands_of(inner[1])[0] == inner[0];
  return add({.kind = NodeKind::kConstantPower, .number = exponent},
             {{exponent == 2.0 && is_abs ? inner[0] : base}});
}

NodeId GraphBuilder::multiply(NodeId a, NodeId b) {
  if (is_constant(a)) return scale(b, number_of(a));
  if (is_constant(b)) return scale(a, number_of(b));
  return a == b ? constant_power(a, 2.0) : add({.kind = NodeKind::kMultiply}, {{a, b}});
}

NodeId GraphBuilder::apply(const Instruction& instruction, std::span<const NodeId> operands) {
  if (std::ranges::all_of(operands, [this](NodeId id) { return is_constant(id); })) {
    std::vector<double> numbers;
    for (const NodeId each : operands) numbers.push_back(number_of(each));
    return constant(result_of(instruction, numbers));
  }
  const NodeId a = operands.front();
  const NodeId b = operands.back();
  switch (instruction.operation) {
    case Operation::kNegate:
      return scale(a, -1.0);
    case Operation::kAdd:
      return sum(operands);
    case Operation::kSubtract:
      return sum({{a, scale(b, -1.0)}});
    case Operation::kMultiply:
      return multiply(a, b);
    case Operation::kDivide:
      return is_constant(b) ? scale(a, 1.0 / number_of(b))
                            : add({.kind = NodeKind::kDivide}, operands);
    case Operation::kPower:
      return is_constant(b) ? constant_power(a, number_of(b))
                            : add({.kind = NodeKind::kPower}, operands);
    case Operation::kAtan2:
      return add({.kind = NodeKind::kAtan2}, operands);
    case Operation::kAbs:
      return max({{a, scale(a, -1.0)}});
    case Operation::kExpected:
      return a;
    case Operation::kDeviation:
      return constant(0.0);
    case Operation::kMin:
      return min(operands);
    case Operation::kMax:
      return max(operands);
    default:
      return function(*instruction.function, a);
  }
}

ExpressionGraph GraphBuilder::finish(const std::vector<NodeId>& roots) const {
  std::vector<bool> is_needed(graph_.nodes.size());
  for (const NodeId root : roots) is_needed[root] = true;
  for (NodeId id = graph_.size() - 1; id >= 0; --id) {
    if (!is_needed[id]) continue;
    for (const NodeId operand : graph_.operands_of(id)) is_needed[operand] = true;
  }

  ExpressionGraph graph;
  std::vector<NodeId> new_ids(graph_.nodes.size());
  for (NodeId id = 0; id < graph_.size(); ++id) {
    if (!is_needed[id]) continue;
    new_ids[id] = graph.size();
    Node& node = graph.nodes.emplace_back(graph_.nodes[id]);
    if (node.count > 0) node.first = static_cast<std::int32_t>(graph.operands.size());
    for (const NodeId operand : graph_.operands_of(id)) graph.operands.push_back(new_ids[operand]);
    if (node.kind != NodeKind::kOutput) continue;
    graph.outputs.push_back(node.first);
    node.first = static_cast<std::int32_t>(graph.outputs.size()) - 1;
  }
  for (const NodeId root : roots) graph.roots.push_back(new_ids[root]);
  return graph;
}

}  // namespace sextant
