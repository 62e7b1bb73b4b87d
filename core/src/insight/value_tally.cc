#include "sextant/value_tally.h"

#include <cmath>

namespace sextant {
namespace {

/// A smooth output may hit a round number twice, as at the start and beside it.
constexpr std::int64_t kLeastEqualValues = 3;

}  // namespace

void ValueTally::add(double value) {
  ++count_;
  if (value < least_) {
    least_ = value;
    times_least_ = 0;
  }
  if (value > greatest_) {
    greatest_ = value;
    times_greatest_ = 0;
  }
  if (value == least_) ++times_least_;
  if (value == greatest_) ++times_greatest_;
}

bool ValueTally::is_flag() const {
  if (count_ < kLeastEqualValues) return false;
  return least_ == greatest_ ||
         (times_least_ + times_greatest_ == count_ && least_ == std::round(least_) &&
          greatest_ == std::round(greatest_));
}

bool ValueTally::is_flat_at(double value, const Constraint& constraint) const {
  if (constraint.linear) return false;
  if (is_flag()) return true;
  // Beside a smooth limit, a search also meets values that have room to spare.
  const bool is_clipped_below = value == least_ && times_least_ >= kLeastEqualValues &&
                                std::isfinite(constraint.upper) && value <= constraint.upper &&
                                (value == 0.0 || value == constraint.upper);
  const bool is_clipped_above = value == greatest_ && times_greatest_ >= kLeastEqualValues &&
                                std::isfinite(constraint.lower) && value >= constraint.lower &&
                                (value == 0.0 || value == constraint.lower);
  return is_clipped_below || is_clipped_above;
}

}  // namespace sextant
