#include "common/simulator/choice.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "common/spec/limits.h"
#include "common/spec/output_syntax.h"
#include "common/text/strings.h"
#include "sextant/evaluation.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

std::int64_t values_kept(const v1::OutputSpec& output, std::int64_t count) {
  if (output.has_last_count()) return std::min<std::int64_t>(output.last_count(), count);
  // Rounded up, so that a share is never empty; but 7% of 100 is 7, whatever rounding makes of it.
  const double share = parse_share(output.last_share()) * static_cast<double>(count);
  return static_cast<std::int64_t>(std::ceil(share * (1 - 1e-12)));
}

/// Passes on each element of a printed list as a value of its own.
TakeReading by_element(const TakeReading& take) {
  return [&take](const Reading& reading) {
    if (!reading.list) return take(reading);
    Reading element{.origin = reading.origin};
    for (const double value : *reading.list) {
      element.number.value = value;
      take(element);
    }
  };
}

class Choice {
 public:
  explicit Choice(v1::OutputSpec::Take take) : take_(take) {}

  void offer(const Reading& reading) {
    if (++count_ == 1) first_ = reading.origin;
    sum_ += reading.number.value.value_or(0);
    if (take_ == v1::OutputSpec::TAKE_ALL && all_.size() <= kMaxListNumbers)
      all_.push_back(reading.number.value.value_or(0));
    if (count_ == 1 || prefers(reading.number)) chosen_ = reading;
  }

  [[nodiscard]] std::optional<Reading> result(std::int64_t passed_over) && {
    if (count_ == 0) return std::nullopt;
    if (!chosen_.list && !is_usable(chosen_.number)) return std::move(chosen_);
    if (take_ == v1::OutputSpec::TAKE_ALL) {
      chosen_.number = {};
      chosen_.list = std::move(all_);
    }
    if (take_ == v1::OutputSpec::TAKE_MEAN)
      chosen_.number.value = static_cast<double>(sum_ / count_);
    if (count_ + passed_over > 1) chosen_.choice = in_words(passed_over);
    return std::move(chosen_);
  }

 private:
  /// A value such as 1e30 would be hidden in a mean.
  [[nodiscard]] bool is_usable(const ReadNumber& number) const {
    return number.value && (take_ != v1::OutputSpec::TAKE_MEAN || !is_failure_value(*number.value));
  }

  [[nodiscard]] bool prefers(const ReadNumber& offered) const {
    if (take_ == v1::OutputSpec::TAKE_LAST) return true;
    if (take_ == v1::OutputSpec::TAKE_FIRST || !is_usable(chosen_.number)) return false;
    if (take_ == v1::OutputSpec::TAKE_MEAN || take_ == v1::OutputSpec::TAKE_ALL || !offered.value)
      return true;
    return take_ == v1::OutputSpec::TAKE_MAX ? offered.value > chosen_.number.value
                                             : offered.value < chosen_.number.value;
  }

  [[nodiscard]] std::string in_words(std::int64_t passed_over) const {
    const std::string values =
        passed_over == 0 ? counted(count_, "value")
                         : fmt::format("the last {} of {} values", count_, count_ + passed_over);
    switch (take_) {
      case v1::OutputSpec::TAKE_FIRST:
        return "the first of " + values;
      case v1::OutputSpec::TAKE_MAX:
        return "the largest of " + values;
      case v1::OutputSpec::TAKE_MIN:
        return "the smallest of " + values;
      case v1::OutputSpec::TAKE_MEAN:
        return fmt::format("the mean of {}, which begin at {}", values,
                           first_.file->place(first_.line));
      case v1::OutputSpec::TAKE_ALL:
        return fmt::format("the list of {}, which begin at {}", values,
                           first_.file->place(first_.line));
      default:
        return "the last of " + counted(count_ + passed_over, "value");
    }
  }

  v1::OutputSpec::Take take_;
  Reading chosen_;
  Origin first_;
  std::int64_t count_ = 0;
  /// Its extra digits keep the rounding of millions of terms below that of one double.
  long double sum_ = 0;
  /// One more than a simulation may give is enough for the refusal.
  std::vector<double> all_;
};

}  // namespace

std::optional<Reading> choose(const v1::OutputSpec& output, const ReadValues& read_whole) {
  const ReadValues read = [&](const TakeReading& take) {
    const bool picks_one =
        output.take() == v1::OutputSpec::TAKE_LAST || output.take() == v1::OutputSpec::TAKE_FIRST;
    read_whole(picks_one ? take : by_element(take));
  };
  std::int64_t passed_over = 0;
  if (output.last_case() != v1::OutputSpec::LAST_NOT_SET &&
      output.take() != v1::OutputSpec::TAKE_LAST) {
    std::int64_t count = 0;
    read([&](const Reading& /*reading*/) { ++count; });
    if (count == 0) return std::nullopt;
    passed_over = count - values_kept(output, count);
  }
  Choice choice(output.take());
  std::int64_t seen = 0;
  read([&](const Reading& reading) {
    if (++seen > passed_over) choice.offer(reading);
  });
  return std::move(choice).result(passed_over);
}

}  // namespace sextant
