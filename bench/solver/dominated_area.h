// The measure of a front: the area that its points dominate, up to a corner.
#pragma once

#include <algorithm>
#include <array>
#include <set>

namespace sextant::bench {

class DominatedArea {
 public:
  explicit DominatedArea(std::array<double, 2> corner) : corner_(corner) {}

  void add(double first, double second) {
    if (first < corner_[0]) points_.insert({first, second});
  }

  [[nodiscard]] double value() const {
    double area = 0.0;
    double ceiling = corner_[1];
    for (const auto& [first, second] : points_) {
      area += (corner_[0] - first) * std::max(0.0, ceiling - second);
      ceiling = std::min(ceiling, second);
    }
    return area;
  }

 private:
  std::array<double, 2> corner_;
  std::set<std::array<double, 2>> points_;
};

}  // namespace sextant::bench
