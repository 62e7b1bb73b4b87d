// One attempt at one task, from its folder to its outcome.
#pragma once

#include <memory>
#include <variant>

#include "common/os/shepherds.h"
#include "sextant/v1/work.pb.h"
#include "worker/disk_monitor.h"
#include "worker/job.h"
#include "worker/run_folders.h"
#include "worker/slot_resources.h"
#include "worker/spec_cache.h"

namespace sextant {

/// What all attempts of a worker share. Safe to use from any thread.
struct AttemptContext {
  SpecCache specs;
  RunFolders folders;
  Shepherds shepherds;
  DiskMonitor disks;
  std::uint32_t slots = 1;
  std::shared_ptr<Job> job;
  Environment environment = current_environment();
  Cores cores = cores_of(usable_cpus());
};

/// A Report if the design has succeeded or failed; a Release if nothing was learnt about it.
using AttemptOutcome = std::variant<v1::Report, v1::Release>;

/// Blocks until none of the simulation's processes is left.
[[nodiscard]] AttemptOutcome make_attempt(const v1::Assignment& assignment, AttemptContext& context,
                                          const Interrupt& interrupt);

}  // namespace sextant
