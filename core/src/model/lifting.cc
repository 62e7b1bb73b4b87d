#include "core/src/model/lifting.h"

#include <algorithm>
#include <cmath>

#include "core/src/formula/graph_builder.h"
#include "sextant/infinity.h"

namespace sextant {
namespace {

/// The further variables lie in the trust region's ball too. They are measured in such units that
/// together they move at most this share as far as the others do, which costs 5% of the radius.
constexpr double kShareOfBall = 0.3;
/// Violating a branch's constraint must cost this many times what it could save in the function
/// above it, or the normal step would prefer that.
constexpr double kBranchPenalty = 2.0;

Vector padded(const Vector& head, const std::vector<double>& tail) {
  Vector all(head.size() + std::ssize(tail));
  all << head, Eigen::Map<const Vector>(tail.data(), std::ssize(tail));
  return all;
}

Vector padded(const Vector& head, std::size_t count, double value) {
  return padded(head, std::vector<double>(count, value));
}

}  // namespace

KinkedProblem::KinkedProblem(const Surrogate& model, const LocalProblem& problem,
                             const Vector& origin)
    : problem_(problem),
      origin_(origin),
      lower_(problem.lower),
      folded_(fold(model)),
      point_(composition().point_at(0.0 * origin)),
      steepness_(composition().node_gradients(0.0 * origin).colwise().norm()) {}

Surrogate KinkedProblem::fold(const Surrogate& model) {
  const Composition& original = model.composition().value();
  const Vector constants =
      original.constants() + (problem_.functions.values(0.0 * origin_) - model.values(origin_));
  const ExpressionGraph& graph = original.graph();
  GraphBuilder builder(graph);
  std::vector<NodeId> roots = graph.roots;
  for (Index j = 0; j < lower_.size(); ++j) {
    NodeId& root = roots[1 + j];
    const double twice_middle = lower_[j] + problem_.upper[j] - 2.0 * constants[1 + j];
    if (!graph.nodes[root].has_kink || !std::isfinite(twice_middle)) continue;
    const bool is_list = graph.nodes[root].kind == NodeKind::kFarthest;
    std::vector<NodeId> branches;
    for (const NodeId each :
         is_list ? graph.operands_of(root) : std::span<const NodeId>(&root, 1)) {
      branches.push_back(each);
      branches.push_back(builder.shift(builder.scale(each, -1.0), twice_middle));
    }
    root = builder.max(branches);
    lower_[j] = -kInfinity;
  }
  return model.with_formulas(builder.finish(roots), constants, origin_);
}

KinkedProblem::Sense KinkedProblem::sense_of_root(Index function) const {
  if (!composition().graph().nodes[composition().graph().roots[function]].has_kink) return kNeither;
  if (function == 0) return kLowerIsBetter;
  const bool has_lower = std::isfinite(lower_[function - 1]);
  if (has_lower == std::isfinite(problem_.upper[function - 1])) return kNeither;
  return has_lower ? kHigherIsBetter : kLowerIsBetter;
}

/// `position` is among the operands that operands_of() gives.
KinkedProblem::Sense KinkedProblem::sense_of_operand(NodeId id, Sense sense,
                                                     std::size_t position) const {
  const NodeKind kind = composition().graph().nodes[id].kind;
  if (sense == kNeither || kind == NodeKind::kFarthest) return kNeither;
  const double partial = kind == NodeKind::kMax ? 1.0 : point_.partial(id, position);
  if (partial == 0.0) return kNeither;
  return (partial > 0.0) == (sense == kLowerIsBetter) ? kLowerIsBetter : kHigherIsBetter;
}

std::span<const NodeId> KinkedProblem::operands_of(NodeId id, Sense sense,
                                                   const BranchSelection& selection) const {
  const auto found = sense == kLowerIsBetter ? selection.find(id) : selection.end();
  return found != selection.end() ? found->second : composition().graph().operands_of(id);
}

KinkedProblem::BySense<KinkedProblem::Use> KinkedProblem::uses_of(
    const BranchSelection& selection) const {
  const ExpressionGraph& graph = composition().graph();
  BySense<Use> uses;
  uses.fill(std::vector<Use>(graph.size()));
  // A node without kinks is the same in each sense, and is kept once.
  const auto use = [&](NodeId id, Sense sense, Index owner, double weight) {
    Use& entry = uses[graph.nodes[id].has_kink ? sense : kNeither][id];
    entry = {owner, std::max(entry.weight, weight)};
  };
  for (Index j = 0; j < std::ssize(graph.roots); ++j)
    use(graph.roots[j], sense_of_root(j), j, j == 0 ? 0.0 : problem_.weights[j - 1]);
  for (NodeId id = graph.size() - 1; id >= 0; --id) {
    for (const Sense sense : {kLowerIsBetter, kHigherIsBetter, kNeither}) {
      const Use own = uses[sense][id];
      if (own.owner < 0) continue;
      const std::span<const NodeId> operands = operands_of(id, sense, selection);
      for (std::size_t k = 0; k < operands.size(); ++k) {
        const double factor =
            graph.nodes[id].is_kink() ? kBranchPenalty : std::abs(point_.partial(id, k));
        use(operands[k], sense_of_operand(id, sense, k), own.owner, factor * own.weight);
      }
    }
  }
  return uses;
}

std::vector<NodeId> KinkedProblem::liftable_kinks() const {
  const std::vector<Use> uses = uses_of({})[kLowerIsBetter];
  std::vector<NodeId> kinks;
  for (NodeId id = 0; id < std::ssize(uses); ++id) {
    if (uses[id].owner >= 0 && composition().graph().nodes[id].kind == NodeKind::kMax)
      kinks.push_back(id);
  }
  return kinks;
}

LiftedProblem KinkedProblem::lift(const BranchSelection& selection, double smoothing_length) const {
  const ExpressionGraph& graph = composition().graph();
  const BySense<Use> uses = uses_of(selection);
  const double unit_factor = std::sqrt(std::max<double>(1.0, selection.size())) / kShareOfBall;
  GraphBuilder builder;
  BySense<NodeId> copies;
  copies.fill(std::vector<NodeId>(graph.size()));
  const auto copy_of = [&](NodeId id, Sense sense) {
    return copies[graph.nodes[id].has_kink ? sense : kNeither][id];
  };

  const auto node_of = [&](NodeId id, Sense sense) {
    Node node = graph.nodes[id];
    if (node.kind == NodeKind::kOutput) node.first = static_cast<NodeId>(graph.outputs[node.first]);
    if (node.kind == NodeKind::kMax && sense == kLowerIsBetter)
      node.number = smoothing_length * steepness_[id];
    return node;
  };

  Index dimension = origin_.size();
  std::vector<NodeId> excesses;
  std::vector<double> weights;
  Indices owners;
  const auto lifted = [&](NodeId kink, const std::vector<NodeId>& branches) {
    const double unit = unit_factor * steepness_(selection.at(kink)).maxCoeff();
    if (branches.size() == 1 || unit == 0.0) return builder.max(branches);
    const NodeId variable = builder.input(NodeKind::kCoordinate, dimension++);
    const NodeId ceiling = builder.shift(builder.scale(variable, unit), point_.values()[kink]);
    const Use& use = uses[kLowerIsBetter][kink];
    for (const NodeId each : branches) {
      excesses.push_back(builder.sum({{each, builder.scale(ceiling, -1.0)}}));
      weights.push_back(std::max(1.0 / unit, kBranchPenalty * use.weight));
      owners.push_back(use.owner);
    }
    return ceiling;
  };

  for (NodeId id = 0; id < graph.size(); ++id) {
    for (const Sense sense : {kLowerIsBetter, kHigherIsBetter, kNeither}) {
      if (uses[sense][id].owner < 0) continue;
      std::vector<NodeId> operands;
      for (const NodeId each : operands_of(id, sense, selection))
        operands.push_back(copy_of(each, sense_of_operand(id, sense, operands.size())));
      copies[sense][id] = sense == kLowerIsBetter && selection.contains(id)
                              ? lifted(id, operands)
                              : builder.add(node_of(id, sense), operands);
    }
  }

  std::vector<NodeId> roots;
  std::ranges::transform(first_indices(std::ssize(graph.roots)), std::back_inserter(roots),
                         [&](Index j) { return copy_of(graph.roots[j], sense_of_root(j)); });
  roots.insert(roots.end(), excesses.begin(), excesses.end());
  LinearRows rows = problem_.rows;
  rows.normals.conservativeResizeLike(Matrix::Zero(dimension, rows.size()));
  const std::size_t count = excesses.size();
  return {
      folded_.with_formulas(builder.finish(roots), padded(composition().constants(), count, 0.0),
                            padded(origin_, dimension - origin_.size(), 0.0)),
      padded(lower_, count, -kInfinity),
      padded(problem_.upper, count, 0.0),
      padded(problem_.weights, weights),
      std::move(rows),
      std::move(owners)};
}

}  // namespace sextant
