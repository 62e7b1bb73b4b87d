#include "client/report/clock.h"

#include <algorithm>
#include <iterator>
#include "common/os/busy_time.h"

namespace sextant {

SimulatingClock::SimulatingClock(std::span<const v1::Evaluation> evaluations, double now,
                                 double longest_gap) {
  BusyTime busy;
  for (const v1::Evaluation& evaluation : evaluations) {
    for (const v1::Attempt& each : evaluation.attempts()) {
      // One that was lost is known to have ended only once a coordinator has noticed.
      const bool has_result = each.outcome() == v1::Attempt::OUTCOME_OK ||
                              each.outcome() == v1::Attempt::OUTCOME_FAILED;
      busy.add(each.started_time(), (has_result              ? each.ended_time()
                                     : each.has_ended_time() ? each.started_time()
                                                             : now) +
                                        longest_gap);
    }
  }
  double seconds = 0.0;
  for (const auto& [start, end] : busy.periods()) {
    periods_[start] = {seconds, end - start};
    seconds += end - start;
  }
}

double SimulatingClock::at(double time) const {
  const auto next = periods_.upper_bound(time);
  if (next == periods_.begin()) return 0.0;
  const auto& [start, period] = *std::prev(next);
  return period.seconds_before + std::min(time - start, period.length);
}

}  // namespace sextant
