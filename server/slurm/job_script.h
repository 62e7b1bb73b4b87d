// The script that a pool's job runs.
#pragma once

#include <string>

#include "server/scheduler/scheduler.h"

namespace sextant::slurm {

/// Of all that users wrote, only `setup` is code here, and the $VARIABLES of `run_dir`.
[[nodiscard]] std::string job_script(const JobRequest& request);

}  // namespace sextant::slurm
