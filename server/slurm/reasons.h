// Why SLURM keeps a job waiting, in plain words, and whether waiting can help.
#pragma once

#include "server/scheduler/scheduler.h"

namespace sextant::slurm {

/// What decides how far the reason of a pending job can be believed.
struct Circumstances {
  /// The reason is then that of the partition which SLURM has examined last.
  bool has_several_partitions = false;
  bool has_account = true;
  /// Its priority is 0, so SLURM does not consider it.
  bool is_held = false;
};

/// Sets its wait and its phase from its reason, which is a code such as "Priority" or a whole
/// sentence, and is empty until SLURM has one.
void explain_pending_job(ListedJob& listed, const Circumstances& circumstances = {});
[[nodiscard]] v1::Wait wait_of_suspended_job();

/// SLURM gives one reason whether the user's other jobs have used up a limit, or this job alone
/// exceeds it. It is the second if none of them runs.
[[nodiscard]] bool waits_for_limit_of_user(const ListedJob& listed);
void explain_with_nothing_running(ListedJob& listed);

}  // namespace sextant::slurm
