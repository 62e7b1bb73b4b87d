#include "sextant/value_tally.h"

#include <algorithm>
#include <cmath>

#include "sextant/history.h"

namespace sextant {
namespace {

/// A smooth output may hit a round number twice, as at the start and beside it.
constexpr std::int64_t kLeastEqualValues = 3;

}  // namespace

void ValueTally::add(double value) {
  ++count_;
  are_all_whole_ = are_all_whole_ && value == std::round(value);
  if (value != least_) second_least_ = std::min(second_least_, std::max(value, least_));
  if (value != greatest_) second_greatest_ = std::max(second_greatest_, std::min(value, greatest_));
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
  return least_ == greatest_ || (second_least_ == greatest_ && are_all_whole_);
}

bool ValueTally::is_flag_of(const Constraint& constraint, const Problem& problem) const {
  if (least_ == greatest_) return count_ >= kLeastEqualValues;
  const auto holds = [&](double value) { return violation(constraint, value) == 0.0; };
  if (holds(second_least_) && holds(least_)) return false;
  if (holds(second_greatest_) && holds(greatest_)) return false;
  if (second_least_ < greatest_ && (holds(second_least_) || holds(second_greatest_))) return false;
  // Whole numbers are no sign of a flag where the variables are whole numbers too. And the first
  // stencil gives two values to any output that depends on one variable alone.
  return (are_all_whole_ && !problem.has_discrete_variables()) ||
         (second_least_ == greatest_ && count_ > 3 * std::ssize(problem.variables) + 3 &&
          (holds(least_) ? times_greatest_ : times_least_) > 1);
}

bool ValueTally::is_flat_at(double value, const Constraint& constraint,
                            const Problem& problem) const {
  return is_flat_at(value, constraint) || (!constraint.linear && is_flag_of(constraint, problem));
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
