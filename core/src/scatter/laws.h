// The laws of scatter, as maps from a standard normal variable. All sampling and searching is done
// in those variables, in which the density falls with the distance from 0.
#pragma once

#include "sextant/problem_definition.h"

namespace sextant::scatter {

/// The value below which a standard normal variable lies with this probability, within -8 and 8.
[[nodiscard]] double normal_quantile(double probability);

/// One input's law around one nominal value.
class Law {
 public:
  Law(const Scatter& scatter, double nominal);

  /// The standard deviation before truncation; for the lognormal law, the nominal value times that
  /// of the logarithm. It is 0 if the input cannot scatter here.
  [[nodiscard]] double deviation() const { return deviation_; }

  /// The value that is as probable to be exceeded as this one of a standard normal variable.
  [[nodiscard]] double value_at(double normal) const;
  [[nodiscard]] double normal_of(double value) const;

 private:
  [[nodiscard]] double untruncated_value_at(double normal) const;
  [[nodiscard]] double untruncated_normal_of(double value) const;

  Scatter scatter_;
  double nominal_;
  double deviation_;
  /// The probabilities that truncation cuts off.
  double cut_below_ = 0.0;
  double cut_above_ = 0.0;
};

}  // namespace sextant::scatter
