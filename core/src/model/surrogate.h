// The objective and the constraints around a centre, as the models predict them.
#pragma once

#include "core/src/model/composition.h"

namespace sextant {

/// Its values are differences from those that were observed at the centre. Each function is a
/// modelled output, or a known formula over such outputs.
class Surrogate final : public SmoothFunctions {
 public:
  /// Without a composition, the functions are the modelled outputs themselves.
  explicit Surrogate(std::shared_ptr<const OutputModels> outputs,
                     std::optional<Composition> composition = std::nullopt);

  /// Other formulas over the same models. The arguments are those of a Composition.
  [[nodiscard]] Surrogate with_formulas(ExpressionGraph graph, Vector constants,
                                        Vector origin) const;

  [[nodiscard]] const OutputModels& outputs() const { return *outputs_; }
  [[nodiscard]] const std::optional<Composition>& composition() const { return composition_; }
  /// The nearest points.
  [[nodiscard]] const Sample& sample() const { return outputs_->sample(); }

  [[nodiscard]] Vector values(const Vector& x) const override { return functions().values(x); }
  [[nodiscard]] Matrix gradients(const Vector& x) const override {
    return functions().gradients(x);
  }
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override {
    return functions().hessian(x, weights);
  }

  /// The gradients at the centre.
  [[nodiscard]] const Matrix& slopes() const { return slopes_; }
  /// The same, except that max(0, a) has the slopes of a also where it is 0.
  [[nodiscard]] Matrix typical_slopes() const;
  /// The Hessian of the weighted sum of the functions, at the centre.
  [[nodiscard]] Matrix hessian_at_centre(const Vector& weights) const {
    return hessian(Vector::Zero(slopes_.rows()), weights);
  }
  /// The weights in which a sum of the functions is this one alone.
  [[nodiscard]] Vector only(Index function) const { return Vector::Unit(slopes_.cols(), function); }
  /// One function's Hessian at the centre.
  [[nodiscard]] Matrix hessian_of(Index function) const {
    return hessian_at_centre(only(function));
  }
  /// Each function's stated or estimated standard deviation at the centre; 0 if none shows.
  [[nodiscard]] const Vector& noise() const { return noise_; }
  /// The errors at the centre that need no estimate: stated, printed, or of rounding.
  [[nodiscard]] const Vector& known_errors() const { return known_errors_; }

  /// The standard error of each function's prediction at an offset, without noise.
  [[nodiscard]] Vector errors_at(const Vector& x) const;

  /// The weights of the modelled outputs in a weighted sum of the functions, to first order.
  [[nodiscard]] Vector output_weights(const Vector& weights) const;
  /// The covariance of that sum's gradient at the centre.
  [[nodiscard]] Matrix gradient_covariance(const Vector& weights) const;

  /// Whether any formula has a max, a min or an abs.
  [[nodiscard]] bool has_kinks() const;
  /// What the formula of a function is like. For a modelled one, none of the node's flags are set.
  [[nodiscard]] Node form_of(Index function) const;

 private:
  [[nodiscard]] const SmoothFunctions& functions() const;

  std::shared_ptr<const OutputModels> outputs_;
  std::optional<Composition> composition_;
  Matrix slopes_;
  Vector noise_;
  Vector known_errors_;
};

}  // namespace sextant
