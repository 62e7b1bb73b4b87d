#include "common/text/job_warning.h"

#include <re2/re2.h>

namespace sextant {

std::optional<Seconds> job_warning_of(const std::string& signal) {
  constexpr Seconds kDefaultOfSlurm{60.0};
  // With B: the signal goes to the script, and not to the steps.
  if (signal.empty() || RE2::PartialMatch(signal, "(?i)^R?BR?:")) return std::nullopt;
  double seconds = 0.0;
  return RE2::PartialMatch(signal, R"(@(\d{1,9}))", &seconds) ? Seconds(seconds) : kDefaultOfSlurm;
}

}  // namespace sextant
