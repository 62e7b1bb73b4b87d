// Functions as seen from another origin.
#pragma once

#include <utility>

#include "core/src/subproblem/smooth_functions.h"

namespace sextant {

/// Its values have constants added.
class Shifted final : public SmoothFunctions {
 public:
  Shifted(const SmoothFunctions& functions, Vector origin, Vector constants)
      : functions_(functions), origin_(std::move(origin)), constants_(std::move(constants)) {}

  [[nodiscard]] Vector values(const Vector& x) const override {
    return functions_.values(origin_ + x) + constants_;
  }
  [[nodiscard]] Matrix gradients(const Vector& x) const override {
    return functions_.gradients(origin_ + x);
  }
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override {
    return functions_.hessian(origin_ + x, weights);
  }

 private:
  const SmoothFunctions& functions_;
  Vector origin_;
  Vector constants_;
};

}  // namespace sextant
