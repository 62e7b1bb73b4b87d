// The radius within which the models are trusted. Nothing else changes it.
#pragma once

#include "core/src/model/parameters.h"

namespace sextant::sqpdfo {

class TrustRegion {
 public:
  TrustRegion() = default;
  TrustRegion(double radius, double sampling_distance);

  [[nodiscard]] double radius() const { return radius_; }
  /// How near the next geometry points should be, from the lengths of recent steps.
  [[nodiscard]] double sampling_distance() const { return sampling_distance_; }
  /// Steps in a row that missed their prediction.
  [[nodiscard]] int poor_steps() const { return poor_steps_; }
  /// Rounds in a row whose steps all failed or violated a further flag.
  [[nodiscard]] int blocked_steps() const { return blocked_steps_; }

  /// `ratio` is the actual over the predicted reduction. With accurate slopes, a poor ratio is due
  /// to the step's length.
  void after_step(double ratio, double length, bool had_accurate_slopes,
                  const Parameters& parameters);
  void after_blocked_step(double length, bool was_at_hidden_constraint,
                          const Parameters& parameters);
  /// For a step whose reduction the noise hides only because the radius is short. False if the
  /// radius is large already, or has been shrunk by poor steps.
  bool widen(const Parameters& parameters);

  [[nodiscard]] bool is_valid() const;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(radius_, sampling_distance_, poor_steps_, blocked_steps_);
  }

 private:
  [[nodiscard]] double radius_by(const RadiusRule& rule, double length) const;

  double radius_ = 0.0;
  double sampling_distance_ = 0.0;
  int poor_steps_ = 0;
  int blocked_steps_ = 0;
};

}  // namespace sextant::sqpdfo
