#include "core/src/formula/derivatives.h"

#include <algorithm>
#include <cmath>

namespace sextant {
namespace {

/// A branch that lies within this many standard deviations of the active one may be the true one.
constexpr double kBranchDeviations = 3.0;

/// Squares are by far the most common powers, and std::pow is slow.
double raised(double base, double exponent) {
  if (exponent == 2.0) return base * base;
  if (exponent == 1.0) return base;
  return exponent == 0.0 ? 1.0 : std::pow(base, exponent);
}

/// Terms of a Hessian: the sum of weight * (gradient of left) * (gradient of right)'.
struct OuterProducts {
  void add(NodeId left_node, NodeId right_node, double weight) {
    if (weight == 0.0) return;
    left.push_back(left_node);
    right.push_back(right_node);
    weights.push_back(weight);
  }

  [[nodiscard]] Matrix sum(const Matrix& gradients) const {
    Matrix scaled(gradients.rows(), std::ssize(weights));
    Matrix others(gradients.rows(), scaled.cols());
    for (Index k = 0; k < scaled.cols(); ++k) {
      scaled.col(k) = gradients.col(left[k]) * weights[k];
      others.col(k) = gradients.col(right[k]);
    }
    return product(scaled, others.transpose());
  }

  Indices left;
  Indices right;
  std::vector<double> weights;
};

}  // namespace

GraphPoint::GraphPoint(const ExpressionGraph& graph, const Vector& coordinates,
                       const Vector& outputs)
    : graph_(&graph), dimension_(coordinates.size()), values_(graph.size()) {
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Node& node = graph.nodes[id];
    values_[id] = node.kind == NodeKind::kCoordinate ? coordinates[node.first]
                  : node.kind == NodeKind::kOutput   ? outputs[node.first]
                                                     : value_of(id);
  }
}

double GraphPoint::value_of(NodeId id) const {
  const Node& node = graph_->nodes[id];
  const std::span<const NodeId> operands = graph_->operands_of(id);
  if (operands.empty()) return node.number;
  const double a = values_[operands.front()];
  const double b = values_[operands.back()];
  switch (node.kind) {
    case NodeKind::kShift:
      return a + node.number;
    case NodeKind::kScale:
      return a * node.number;
    case NodeKind::kConstantPower:
      return raised(a, node.number);
    case NodeKind::kFunction:
    case NodeKind::kNorm:
      return node.function->value(a);
    case NodeKind::kMultiply:
      return a * b;
    case NodeKind::kDivide:
      return a / b;
    case NodeKind::kPower:
      return std::pow(a, b);
    case NodeKind::kAtan2:
      return std::atan2(a, b);
    case NodeKind::kSum: {
      double sum = 0.0;
      for (const NodeId each : operands) sum += values_[each];
      return sum;
    }
    default:
      return values_[active_branch(id)];
  }
}

NodeId GraphPoint::active_branch(NodeId kink) const {
  const Node& node = graph_->nodes[kink];
  return std::ranges::max(graph_->operands_of(kink), {}, [&](NodeId each) {
    return node.kind == NodeKind::kMax ? values_[each] : std::abs(values_[each] - node.number);
  });
}

GraphPoint::Partials GraphPoint::exact_partials(NodeId id) const {
  const Node& node = graph_->nodes[id];
  const double a = values_[graph_->operands_of(id).front()];
  const double b = values_[graph_->operands_of(id).back()];
  const double value = values_[id];
  const double p = node.number;
  switch (node.kind) {
    case NodeKind::kScale:
      return {.a = p};
    case NodeKind::kConstantPower:
      return {.a = p * raised(a, p - 1.0), .aa = p * (p - 1.0) * raised(a, p - 2.0)};
    case NodeKind::kFunction:
      return {.a = node.function->slope(a), .aa = node.function->curvature(a)};
    case NodeKind::kNorm:
      // Without the root's own curvature, Newton's step is that for the sum of squares. With it,
      // the step would overshoot the tip of the cone that a norm of 0 is.
      return {.a = value > 0.0 ? 0.5 / value : 0.0};
    case NodeKind::kMultiply:
      return {.a = b, .b = a, .ab = 1.0};
    case NodeKind::kDivide:
      return {.a = 1.0 / b, .b = -value / b, .ab = -1.0 / (b * b), .bb = 2.0 * value / (b * b)};
    case NodeKind::kPower:
      return {b * std::pow(a, b - 1.0), value * std::log(a), b * (b - 1.0) * std::pow(a, b - 2.0),
              std::pow(a, b - 1.0) * (1.0 + b * std::log(a)), value * square(std::log(a))};
    case NodeKind::kAtan2: {
      const double r = a * a + b * b;
      return {b / r, -a / r, -2.0 * a * b / (r * r), (a * a - b * b) / (r * r),
              2.0 * a * b / (r * r)};
    }
    case NodeKind::kMax: {
      const double curvature =
          p > 0.0 && node.count == 2 ? 0.5 / std::max(std::abs(a - b), p) : 0.0;
      return {.aa = curvature, .ab = -curvature, .bb = curvature};
    }
    default:
      return {.a = 1.0, .b = 1.0};
  }
}

GraphPoint::Partials GraphPoint::partials(NodeId id) const {
  Partials found = exact_partials(id);
  for (double* each : {&found.a, &found.b, &found.aa, &found.ab, &found.bb}) {
    if (!std::isfinite(*each)) *each = 0.0;
  }
  return found;
}

double GraphPoint::partial(NodeId id, std::size_t position) const {
  if (graph_->nodes[id].kind == NodeKind::kSum) return 1.0;
  const Partials found = partials(id);
  return position == 0 ? found.a : found.b;
}

bool GraphPoint::is_regular() const {
  for (NodeId id = 0; id < graph_->size(); ++id) {
    if (graph_->nodes[id].count == 0) continue;
    const Partials found = exact_partials(id);
    if (!std::isfinite(found.a + found.b)) return false;
  }
  return values_.allFinite();
}

Matrix GraphPoint::gradients(const Matrix& output_gradients, bool avoids_flat_branches) const {
  Matrix all(dimension_, graph_->size());
  for (NodeId id = 0; id < graph_->size(); ++id) {
    const Node& node = graph_->nodes[id];
    const std::span<const NodeId> operands = graph_->operands_of(id);
    if (operands.empty()) {
      all.col(id).setZero();
      if (node.kind == NodeKind::kCoordinate) all(node.first, id) = 1.0;
      if (node.kind == NodeKind::kOutput)
        all.col(id).head(output_gradients.rows()) = output_gradients.col(node.first);
    } else if (node.is_kink()) {
      NodeId branch = active_branch(id);
      if (avoids_flat_branches && all.col(branch).isZero(0.0))
        branch = std::ranges::max(operands, {}, [&](NodeId each) { return all.col(each).norm(); });
      all.col(id) = all.col(branch);
    } else {
      all.col(id) = partial(id, 0) * all.col(operands[0]);
      for (std::size_t k = 1; k < operands.size(); ++k)
        all.col(id) += partial(id, k) * all.col(operands[k]);
    }
  }
  return all;
}

Vector GraphPoint::adjoints(const Vector& weights) const {
  Vector all = Vector::Zero(graph_->size());
  for (Index j = 0; j < weights.size(); ++j) all[graph_->roots[j]] += weights[j];
  for (NodeId id = graph_->size() - 1; id >= 0; --id) {
    if (all[id] == 0.0) continue;
    if (graph_->nodes[id].is_kink()) {
      all[active_branch(id)] += all[id];
      continue;
    }
    const std::span<const NodeId> operands = graph_->operands_of(id);
    for (std::size_t k = 0; k < operands.size(); ++k) all[operands[k]] += partial(id, k) * all[id];
  }
  return all;
}

Vector GraphPoint::of_outputs(const Vector& adjoints) const {
  Vector picked(std::ssize(graph_->outputs));
  for (NodeId id = 0; id < graph_->size(); ++id) {
    if (graph_->nodes[id].kind == NodeKind::kOutput) picked[graph_->nodes[id].first] = adjoints[id];
  }
  return picked;
}

Matrix GraphPoint::hessian(const Matrix& gradients, const Vector& adjoints) const {
  OuterProducts terms;
  for (NodeId id = 0; id < graph_->size(); ++id) {
    if (adjoints[id] == 0.0 || graph_->nodes[id].count == 0) continue;
    const NodeId a = graph_->operands_of(id).front();
    const NodeId b = graph_->operands_of(id).back();
    const Partials found = partials(id);
    terms.add(a, a, adjoints[id] * found.aa);
    terms.add(a, b, 2.0 * adjoints[id] * found.ab);
    terms.add(b, b, adjoints[id] * found.bb);
  }
  const Matrix sum = terms.sum(gradients);
  return 0.5 * (sum + sum.transpose());
}

double GraphPoint::variance_of(NodeId id, const Vector& variances) const {
  const Node& node = graph_->nodes[id];
  const std::span<const NodeId> operands = graph_->operands_of(id);
  double variance = 0.0;
  for (std::size_t k = 0; k < operands.size(); ++k) {
    const double own = variances[operands[k]];
    if (!node.is_kink()) {
      variance += square(partial(id, k)) * own;
    } else if (square(values_[operands[k]] - values_[id]) <= square(kBranchDeviations) * own) {
      variance = std::max(variance, own);
    }
  }
  if (operands.size() != 1) return variance;
  // A square of 0 has no slope, and yet has an error. The root of 0 has no finite slope.
  const double own = variances[operands[0]];
  if (node.kind != NodeKind::kNorm) return variance + 0.5 * square(partials(id).aa * own);
  return values_[id] > 0.0 ? std::min(variance, std::sqrt(own)) : std::sqrt(own);
}

Vector GraphPoint::errors(const Vector& output_errors, double rounding) const {
  Vector variances(graph_->size());
  for (NodeId id = 0; id < graph_->size(); ++id) {
    const Node& node = graph_->nodes[id];
    variances[id] = node.kind == NodeKind::kOutput
                        ? square(output_errors[node.first])
                        : variance_of(id, variances) + square(rounding * values_[id]);
  }
  return variances.cwiseSqrt();
}

}  // namespace sextant
