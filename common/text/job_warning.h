// The signal that sbatch's --signal asks for, before a job ends.
#pragma once

#include <optional>
#include <string>

#include "common/os/system.h"

namespace sextant {

/// For a value such as "USR1@300": how long before its end a job's steps get the signal. Nothing if
/// they get none.
[[nodiscard]] std::optional<Seconds> job_warning_of(const std::string& signal);

}  // namespace sextant
