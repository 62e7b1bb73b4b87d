#include "core/src/model/surrogate.h"

#include <algorithm>

namespace sextant {

Surrogate::Surrogate(std::shared_ptr<const OutputModels> outputs,
                     std::optional<Composition> composition)
    : outputs_(std::move(outputs)),
      composition_(std::move(composition)),
      slopes_(composition_ ? composition_->gradients(Vector::Zero(composition_->dimension()))
                           : outputs_->means().slopes()),
      noise_(composition_ ? composition_->errors(outputs_->noise(), 0.0) : outputs_->noise()),
      known_errors_(composition_ ? composition_->errors(outputs_->known_errors(), kEpsilon)
                                 : outputs_->known_errors()) {}

Surrogate Surrogate::with_formulas(ExpressionGraph graph, Vector constants, Vector origin) const {
  return Surrogate(
      outputs_, Composition(std::move(graph), outputs_, std::move(constants), std::move(origin)));
}

const SmoothFunctions& Surrogate::functions() const {
  if (composition_) return *composition_;
  return outputs_->means();
}

Matrix Surrogate::typical_slopes() const {
  return composition_ && has_kinks() ? composition_->steepest_gradients() : slopes_;
}

Vector Surrogate::errors_at(const Vector& x) const {
  Vector errors = outputs_->errors_at(x);
  if (!composition_) return errors;
  const ExpressionGraph& graph = composition_->graph();
  return composition_->point_at(x).errors(errors(graph.outputs), 0.0)(graph.roots);
}

Vector Surrogate::output_weights(const Vector& weights) const {
  return composition_ ? composition_->output_weights(weights) : weights;
}

Matrix Surrogate::gradient_covariance(const Vector& weights) const {
  Matrix covariance = Matrix::Zero(slopes_.rows(), slopes_.rows());
  covariance.topLeftCorner(sample().dimension(), sample().dimension()) =
      outputs_->gradient_covariance(output_weights(weights));
  return covariance;
}

Node Surrogate::form_of(Index function) const {
  return composition_ ? composition_->graph().nodes[composition_->graph().roots[function]] : Node{};
}

bool Surrogate::has_kinks() const {
  if (!composition_) return false;
  const ExpressionGraph& graph = composition_->graph();
  return std::ranges::any_of(graph.roots, [&](NodeId root) { return graph.nodes[root].has_kink; });
}

}  // namespace sextant
