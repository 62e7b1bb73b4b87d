#include "common/os/busy_time.h"

#include <algorithm>
#include <iterator>

namespace sextant {

void BusyTime::add(double start, double end) {
  if (end <= start) return;
  auto each = periods_.upper_bound(start);
  if (each != periods_.begin() && std::prev(each)->second >= start) --each;
  for (; each != periods_.end() && each->first <= end; each = periods_.erase(each)) {
    start = std::min(start, each->first);
    end = std::max(end, each->second);
    total_ -= each->second - each->first;
  }
  periods_[start] = end;
  total_ += end - start;
}

double BusyTime::since(double time) const {
  double seconds = 0.0;
  for (auto each = periods_.rbegin(); each != periods_.rend() && each->second > time; ++each)
    seconds += each->second - std::max(each->first, time);
  return seconds;
}

}  // namespace sextant
