// Whether a job that has ended without a result has failed, at which step, and what the cure is.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "server/scheduler/scheduler.h"
#include "server/store/worker_table.h"

namespace sextant {

struct JobFailure {
  v1::PoolStatus::Step step = v1::PoolStatus::STEP_NONE;
  /// With its cure.
  std::string problem;
};

struct EndedJob {
  const ListedJob& listed;
  JobUsage usage;
  std::filesystem::path log;
  /// The coordinator was away for a part of the time in which the job's worker looked for it.
  bool has_missed_coordinator = false;
  bool is_restartable = false;
};

/// Nothing if the cluster has ended it, or the coordinator was away: neither says anything about
/// the next job.
[[nodiscard]] std::optional<JobFailure> failure_of(const EndedJob& ended);

}  // namespace sextant
