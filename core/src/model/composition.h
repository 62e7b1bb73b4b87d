// The user's formulas over the models of the raw outputs, with derivatives by the chain rule.
#pragma once

#include <memory>
#include <optional>

#include "core/src/formula/derivatives.h"
#include "core/src/model/output_models.h"

namespace sextant {

/// Each function is a root of the graph plus a constant. The graph may have further coordinates
/// after those of the models.
class Composition final : public SmoothFunctions {
 public:
  /// `origin` is the point of the graph and the models that is 0 to this object.
  Composition(ExpressionGraph graph, std::shared_ptr<const OutputModels> models, Vector constants,
              Vector origin);

  /// Where a formula is undefined, all values are infinite.
  [[nodiscard]] Vector values(const Vector& x) const override;
  [[nodiscard]] Matrix gradients(const Vector& x) const override;
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override;

  [[nodiscard]] const ExpressionGraph& graph() const { return *graph_; }
  [[nodiscard]] const Vector& constants() const { return constants_; }
  [[nodiscard]] Index dimension() const { return origin_.size(); }

  /// The values and the gradients of all nodes. Both are valid until a call with another x.
  [[nodiscard]] const GraphPoint& point_at(const Vector& x) const;
  [[nodiscard]] const Matrix& node_gradients(const Vector& x) const;

  // The rest is about the origin.

  /// The derivatives of the weighted sum of the functions by each of the models' outputs.
  [[nodiscard]] Vector output_weights(const Vector& weights) const;
  /// The functions' errors, from those of the models' outputs and a relative one of each operation.
  [[nodiscard]] Vector errors(const Vector& output_errors, double rounding) const;
  /// The gradients, except that a kink on a constant branch has the gradient of its steepest one.
  [[nodiscard]] Matrix steepest_gradients() const;

 private:
  [[nodiscard]] const OutputMeans& means() const { return subset_ ? *subset_ : models_->means(); }
  [[nodiscard]] Vector model_offset(const Vector& x) const;

  /// It is on the heap, so that the GraphPoint's pointer to it survives a move.
  std::shared_ptr<const ExpressionGraph> graph_;
  std::shared_ptr<const OutputModels> models_;
  /// The means of the outputs that the graph needs, unless it needs all.
  std::optional<OutputMeans> subset_;
  Vector constants_;
  Vector origin_;

  /// Solvers ask for values, gradients and a Hessian at the same x, so the latest is kept.
  mutable Vector latest_x_;
  mutable std::optional<GraphPoint> point_;
  mutable std::optional<Matrix> node_gradients_;
};

}  // namespace sextant
