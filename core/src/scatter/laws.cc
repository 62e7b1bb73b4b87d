#include "core/src/scatter/laws.h"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>

#include "core/src/numerics/normal.h"

namespace sextant::scatter {

double normal_quantile(double probability) {
  // Long doubles would be slower, and would differ between machines.
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  constexpr double kLeast = 6e-16;
  return -std::numbers::sqrt2 *
         boost::math::erfc_inv(2.0 * std::clamp(probability, kLeast, 1.0 - kLeast), InDoubles());
}

Law::Law(const Scatter& scatter, double nominal)
    : scatter_(scatter),
      nominal_(nominal),
      deviation_(scatter.size * (scatter.is_share ? std::abs(nominal) : 1.0)) {
  if (scatter.law == Scatter::Law::kUniform) deviation_ /= std::numbers::sqrt3;
  if (scatter.law == Scatter::Law::kLognormal) {
    deviation_ =
        nominal > 0.0 ? nominal * std::sqrt(std::log1p(std::pow(deviation_ / nominal, 2))) : 0.0;
  }
  if (deviation_ == 0.0) return;
  if (std::isfinite(scatter.lower)) cut_below_ = normal_cdf(untruncated_normal_of(scatter.lower));
  if (std::isfinite(scatter.upper)) cut_above_ = normal_cdf(-untruncated_normal_of(scatter.upper));
}

double Law::untruncated_value_at(double normal) const {
  if (scatter_.law == Scatter::Law::kNormal) return nominal_ + deviation_ * normal;
  if (scatter_.law == Scatter::Law::kUniform)
    return nominal_ + std::numbers::sqrt3 * deviation_ * (2.0 * normal_cdf(normal) - 1.0);
  const double of_logarithm = deviation_ / nominal_;
  return nominal_ * std::exp(of_logarithm * (normal - 0.5 * of_logarithm));
}

double Law::untruncated_normal_of(double value) const {
  if (scatter_.law == Scatter::Law::kNormal) return (value - nominal_) / deviation_;
  if (scatter_.law == Scatter::Law::kUniform)
    return normal_quantile(0.5 + 0.5 * (value - nominal_) / (std::numbers::sqrt3 * deviation_));
  const double of_logarithm = deviation_ / nominal_;
  return value > 0.0 ? std::log(value / nominal_) / of_logarithm + 0.5 * of_logarithm : -kInfinity;
}

double Law::value_at(double normal) const {
  if (deviation_ == 0.0) return nominal_;
  if (cut_below_ > 0.0 || cut_above_ > 0.0) {
    // Each half is taken from its own tail, where doubles are fine enough.
    const double tail = (1.0 - cut_below_ - cut_above_) * normal_cdf(-std::abs(normal));
    normal =
        normal < 0.0 ? normal_quantile(cut_below_ + tail) : -normal_quantile(cut_above_ + tail);
  }
  return std::clamp(untruncated_value_at(normal), scatter_.lower, scatter_.upper);
}

double Law::normal_of(double value) const {
  const double kept = 1.0 - cut_below_ - cut_above_;
  if (deviation_ == 0.0 || kept <= 0.0) return 0.0;
  return normal_quantile((normal_cdf(untruncated_normal_of(value)) - cut_below_) / kept);
}

}  // namespace sextant::scatter
