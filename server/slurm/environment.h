// The environment in which SLURM's commands run, which a job also inherits from sbatch.
#pragma once

#include "common/os/process.h"

namespace sextant::slurm {

/// Without what would change the lists that the commands print, or the jobs that they pick. If
/// `own` is that of a job, also without what describes that job. A site's settings stay.
[[nodiscard]] Environment command_environment(Environment own);

/// The campaign's `cluster`, or else that to which sbatch would send a job. Empty: the local one.
[[nodiscard]] std::string chosen_cluster(const std::string& of_campaign);

}  // namespace sextant::slurm
