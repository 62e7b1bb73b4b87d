// Why SLURM keeps a job waiting, in plain words, and whether waiting can help.
#pragma once

#include <string>

#include "sextant/v1/status.pb.h"

namespace sextant::slurm {

/// A reason is a code such as "Priority", or a whole sentence. It is empty until SLURM has one.
[[nodiscard]] v1::Wait wait_of_pending_job(const std::string& reason);
[[nodiscard]] v1::Wait wait_of_suspended_job();

/// Whether a job that pends for this reason will do so for ever.
[[nodiscard]] bool can_never_start(const std::string& reason);

}  // namespace sextant::slurm
