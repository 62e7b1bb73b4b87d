// How long the latest simulations took.
#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <optional>
#include <vector>

namespace sextant {

class Durations {
 public:
  /// Enough to see the spread, and few enough to follow a design that gets slower to simulate.
  static constexpr std::size_t kKept = 32;

  void add(double seconds) {
    seconds_.push_back(seconds);
    if (seconds_.size() > kKept) seconds_.pop_front();
  }

  [[nodiscard]] std::optional<double> median() const {
    if (seconds_.empty()) return std::nullopt;
    std::vector<double> sorted(seconds_.begin(), seconds_.end());
    std::ranges::sort(sorted);
    return sorted[sorted.size() / 2];
  }

  [[nodiscard]] std::optional<double> longest() const {
    if (seconds_.empty()) return std::nullopt;
    return std::ranges::max(seconds_);
  }

 private:
  std::deque<double> seconds_;
};

}  // namespace sextant
