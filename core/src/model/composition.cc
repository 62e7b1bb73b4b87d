#include "core/src/model/composition.h"

#include "sextant/infinity.h"

namespace sextant {

Composition::Composition(ExpressionGraph graph, std::shared_ptr<const OutputModels> models,
                         Vector constants, Vector origin)
    : graph_(std::make_shared<const ExpressionGraph>(std::move(graph))),
      models_(std::move(models)),
      constants_(std::move(constants)),
      origin_(std::move(origin)) {
  if (graph_->outputs != first_indices(models_->observed().size()))
    subset_ = models_->means().subset(graph_->outputs);
}

Vector Composition::model_offset(const Vector& x) const {
  return (origin_ + x).head(models_->sample().dimension());
}

const GraphPoint& Composition::point_at(const Vector& x) const {
  if (point_ && x == latest_x_) return *point_;
  latest_x_ = x;
  node_gradients_.reset();
  return point_.emplace(*graph_, origin_ + x,
                        models_->observed()(graph_->outputs) + means().values(model_offset(x)));
}

const Matrix& Composition::node_gradients(const Vector& x) const {
  const GraphPoint& point = point_at(x);
  if (!node_gradients_) node_gradients_ = point.gradients(means().gradients(model_offset(x)));
  return *node_gradients_;
}

Vector Composition::values(const Vector& x) const {
  const Vector& all = point_at(x).values();
  if (all.hasNaN()) return Vector::Constant(constants_.size(), kInfinity);
  return all(graph_->roots) + constants_;
}

Matrix Composition::gradients(const Vector& x) const {
  return node_gradients(x)(kAll, graph_->roots);
}

Matrix Composition::hessian(const Vector& x, const Vector& weights) const {
  const GraphPoint& point = point_at(x);
  const Vector adjoints = point.adjoints(weights);
  Matrix sum = point.hessian(node_gradients(x), adjoints);
  const Index count = models_->sample().dimension();
  sum.topLeftCorner(count, count) += means().hessian(model_offset(x), point.of_outputs(adjoints));
  return sum;
}

Vector Composition::output_weights(const Vector& weights) const {
  const GraphPoint& point = point_at(Vector::Zero(dimension()));
  Vector all = Vector::Zero(models_->observed().size());
  all(graph_->outputs) = point.of_outputs(point.adjoints(weights));
  return all;
}

Vector Composition::errors(const Vector& output_errors, double rounding) const {
  return point_at(Vector::Zero(dimension()))
      .errors(output_errors(graph_->outputs), rounding)(graph_->roots);
}

Matrix Composition::steepest_gradients() const {
  const Vector zero = Vector::Zero(dimension());
  return point_at(zero).gradients(means().gradients(model_offset(zero)),
                                  /*avoids_flat_branches=*/true)(kAll, graph_->roots);
}

}  // namespace sextant
