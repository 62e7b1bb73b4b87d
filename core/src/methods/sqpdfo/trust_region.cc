#include "core/src/methods/sqpdfo/trust_region.h"

#include <algorithm>
#include <cmath>

#include "core/src/numerics/ensure.h"

namespace sextant::sqpdfo {

TrustRegion::TrustRegion(double radius, double sampling_distance)
    : radius_(radius), sampling_distance_(sampling_distance) {
  ensure(is_valid(), "a radius is positive and finite");
}

double TrustRegion::radius_by(const RadiusRule& rule, double length) const {
  return std::max(rule[0] * length, rule[1] * radius_);
}

void TrustRegion::after_step(double ratio, double length, bool had_accurate_slopes,
                             const Parameters& parameters) {
  const bool is_poor = !(ratio >= parameters.poor_ratio);
  const RadiusRule& rule = std::abs(ratio - 1.0) < parameters.exact_ratio
                               ? parameters.after_exact_step
                           : ratio >= parameters.good_ratio ? parameters.after_good_step
                           : !is_poor                       ? parameters.after_fair_step
                           : had_accurate_slopes            ? parameters.after_poor_step
                                                            : parameters.after_poor_model;
  radius_ = radius_by(rule, length);
  sampling_distance_ = std::min(radius_, length);
  poor_steps_ = is_poor ? poor_steps_ + 1 : 0;
  blocked_steps_ = 0;
}

void TrustRegion::after_blocked_step(double length, bool was_at_hidden_constraint,
                                     const Parameters& parameters) {
  // One may be chance.
  if (++blocked_steps_ == 1) return;
  const RadiusRule& rule =
      was_at_hidden_constraint ? parameters.after_step_at_edge : parameters.after_blocked_step;
  radius_ = std::min(radius_, radius_by(rule, length));
  sampling_distance_ = std::min(sampling_distance_, radius_);
}

bool TrustRegion::widen(const Parameters& parameters) {
  // Beyond a unit, the models are not known to hold.
  const double wider = parameters.widening * radius_;
  if (wider <= radius_ || wider > 1.0 || poor_steps_ > parameters.most_poor_steps) return false;
  radius_ = wider;
  return true;
}

bool TrustRegion::is_valid() const {
  return radius_ > 0.0 && sampling_distance_ > 0.0 && std::isfinite(radius_ + sampling_distance_);
}

}  // namespace sextant::sqpdfo
