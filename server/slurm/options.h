// The options of sbatch that ask for a pool's job.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/os/system.h"
#include "server/scheduler/scheduler.h"

namespace sextant::slurm {

/// The words of one entry of `options`, such as {"--qos=long"} or {"-A", "aero"}.
using Option = std::vector<std::string>;

/// In the order in which sbatch is to get them: of two that conflict, the later counts.
[[nodiscard]] std::vector<Option> options_for(const JobRequest& request);

/// How long before its end a job's steps get the signal that --signal asks for, if they get one.
[[nodiscard]] std::optional<Seconds> job_warning(const v1::SlurmSpec& slurm);

/// See Scheduler::objection_to().
[[nodiscard]] std::string objection_to_options(const v1::SlurmSpec& slurm);

}  // namespace sextant::slurm
