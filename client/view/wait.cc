#include "client/view/wait.h"

#include <fmt/chrono.h>

#include <algorithm>
#include <cmath>
#include <ctime>

#include "common/text/duration.h"

namespace sextant {

std::string cause_in_words(const v1::Wait& wait) {
  return wait.scheduler_reason().empty()
             ? wait.cause()
             : fmt::format("{} (SLURM says: {})", wait.cause(), wait.scheduler_reason());
}

std::string wait_in_words(const v1::Wait& wait, double now) {
  const char* prospect = "Waiting may or may not help.";
  if (wait.prospect() == v1::Wait::PROSPECT_WAITING_HELPS) prospect = "Waiting helps.";
  if (wait.prospect() == v1::Wait::PROSPECT_NEEDS_ACTION) prospect = "Waiting will not help.";
  const auto since = static_cast<std::time_t>(wait.since_time());
  std::tm local{};
  ::localtime_r(&since, &local);
  return fmt::format(
      "Nothing is running: {}. It has been so for {}, since {:%F %R}. {}", cause_in_words(wait),
      format_duration(std::ceil(std::max(1.0, now - wait.since_time()))), local, prospect);
}

}  // namespace sextant
