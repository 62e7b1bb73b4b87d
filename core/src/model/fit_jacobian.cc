#include "core/src/model/fit_jacobian.h"

#include <cmath>

#include "core/src/formula/graph_builder.h"

namespace sextant {
namespace {

/// The column of a variable without effect is rounding or the model's error, and must not be scaled
/// up to look like an effect. It is scaled as if it had this share of the longest.
constexpr double kShareWithoutEffect = 1e-2;
constexpr double kRoundingShare = 1e-12;

Vector column_lengths(const Matrix& slopes, const Matrix& covariance) {
  const Eigen::ArrayXd lengths = slopes.rowwise().norm();
  const double longest = lengths.maxCoeff();
  if (longest == 0.0) return Vector::Ones(lengths.size());
  const Eigen::ArrayXd errors = covariance.diagonal().cwiseMax(0.0).cwiseSqrt();
  const auto has_effect = lengths > (kZeroWithinErrors * errors).max(kRoundingShare * longest);
  return has_effect.select(lengths, lengths.max(kShareWithoutEffect * longest));
}

}  // namespace

std::optional<Surrogate> residuals_of(const Surrogate& model) {
  if (!model.form_of(0).is_squares) return std::nullopt;
  const Composition& composition = model.composition().value();
  const ExpressionGraph& graph = composition.graph();
  const Vector zero = Vector::Zero(composition.dimension());
  const Vector weights = composition.point_at(zero).adjoints(model.only(0));
  GraphBuilder builder(graph);
  std::vector<NodeId> roots;
  for (std::vector<NodeId> open = {graph.roots[0]}; !open.empty();) {
    const NodeId id = open.back();
    open.pop_back();
    const std::span<const NodeId> operands = graph.operands_of(id);
    if (graph.nodes[id].kind == NodeKind::kConstantPower) {
      roots.push_back(builder.scale(operands[0], std::sqrt(weights[id])));
    } else {
      open.insert(open.end(), operands.begin(), operands.end());
    }
  }
  return model.with_formulas(builder.finish(roots), Vector::Zero(std::ssize(roots)), zero);
}

JacobianSpectrum::JacobianSpectrum(const Surrogate& residuals, const Matrix& fixed) {
  // Each output is in one residual, so this is the sum of the residuals' covariances.
  const Matrix covariance = residuals.outputs().gradient_covariance(
      residuals.output_weights(Vector::Ones(residuals.slopes().cols())), /*is_of_sum=*/false);
  const Vector scales = column_lengths(residuals.slopes(), covariance).cwiseInverse();
  const Matrix normals = (scales.asDiagonal() * fixed).colwise().normalized();
  // Normals at a smaller angle than this are one limit, within the errors of the model.
  directions = scales.asDiagonal() * complement(normals(kAll, independent_columns(normals, 1e-6)));
  const SingularSystem singular = singular_system(inner(residuals.slopes(), directions));
  directions = product(directions, singular.right_vectors);
  values = singular.values;
  errors = product(covariance, directions)
               .cwiseProduct(directions)
               .colwise()
               .sum()
               .cwiseMax(0.0)
               .cwiseSqrt();
}

}  // namespace sextant
