// The time of a campaign's plots, from which its pauses are taken out.
#pragma once

#include <map>
#include <span>
#include "sextant/v1/status.pb.h"

namespace sextant {

class SimulatingClock {
 public:
  /// A gap in which nothing ran counts for at most `longest_gap` seconds. `now` ends the attempts
  /// that still run.
  SimulatingClock(std::span<const v1::Evaluation> evaluations, double now, double longest_gap);

  /// The seconds since the first attempt started.
  [[nodiscard]] double at(double time) const;

 private:
  struct Period {
    double seconds_before = 0.0;
    /// With the part of the gap after it that counts.
    double length = 0.0;
  };

  /// By the time at which each starts.
  std::map<double, Period> periods_;
};

}  // namespace sextant
