// A clock that runs only while at least one simulation does.
#pragma once

#include <map>

namespace sextant {

/// All times are in seconds, from any one origin.
class BusyTime {
 public:
  void add(double start, double end);

  [[nodiscard]] double total() const { return total_; }
  /// The part of that from this time on. It takes longer the earlier the time is.
  [[nodiscard]] double since(double time) const;
  /// The end of each period by its start. They do not overlap.
  [[nodiscard]] const std::map<double, double>& periods() const { return periods_; }

 private:
  std::map<double, double> periods_;
  double total_ = 0.0;
};

}  // namespace sextant
