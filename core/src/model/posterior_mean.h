// What one model predicts for the outputs that share its kernel.
#pragma once

#include <memory>

#include "core/src/model/powers.h"
#include "core/src/model/series.h"

namespace sextant {

/// The outputs' powers are constants + slopes' w + series(w), where w are the variables' powers.
class PosteriorMean final : public SmoothFunctions {
 public:
  PosteriorMean(ModelPowers powers, Vector constants, Matrix slopes, Series series);

  [[nodiscard]] const Series& series() const { return *series_; }
  /// These outputs alone.
  [[nodiscard]] PosteriorMean subset(const Indices& outputs) const;

  [[nodiscard]] Vector values(const Vector& x) const override;
  [[nodiscard]] Matrix gradients(const Vector& x) const override;
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override;

  /// How far each output may be off if its power is off by so much.
  [[nodiscard]] Vector errors(const Vector& x, Vector errors_of_powers) const;

 private:
  [[nodiscard]] Vector values_in_powers(const Vector& w) const;
  [[nodiscard]] Matrix gradients_in_powers(const Vector& w) const;

  ModelPowers powers_;
  Vector constants_;
  Matrix slopes_;
  /// Copies share it, since that of a long list takes hundreds of megabytes.
  std::shared_ptr<const Series> series_;
  bool are_variables_plain_;
  bool are_outputs_plain_;
};

}  // namespace sextant
