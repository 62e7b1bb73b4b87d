// Where and how a coordinator runs.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

#include "common/os/memory.h"
#include "common/os/system.h"
#include "server/base/memory_budget.h"

namespace sextant {

class Scheduler;

enum class Mode : std::uint8_t {
  kDaemon,
  /// It belongs to one client: it advances only campaigns that have workers, and submits no jobs.
  kPrivate,
  /// It shows the store to one client, without owning or changing it.
  kReadOnly,
};

/// For a coordinator that cannot write what it needs to start.
inline constexpr const char* kCureForAFullDisk =
    "if the disk is full, removing folders under runs/ loses no result";

struct ServerConfig {
  std::filesystem::path folder;
  Mode mode = Mode::kDaemon;
  /// How long a worker may be silent. Longer than the stalls of a busy network or file server, and
  /// short beside a simulation.
  Seconds lease{60.0};
  /// How long SLURM must keep saying that a job can never start. Its first reason is a rough one,
  /// which its backfill scheduler corrects in a later pass, usually within 30 s.
  Seconds pending_timeout{180.0};
  /// Only this machine can reach it.
  bool on_loopback = true;
  /// Shared with commands that still run in the background. Only a campaign with a pool needs it.
  std::shared_ptr<const Scheduler> scheduler;
  /// Shared with computations that still run in the background.
  std::shared_ptr<MemoryBudget> memory = std::make_shared<MemoryBudget>(usable_memory());
  /// In Mode::kReadOnly: the coordinator that owns the folder, if the client cannot reach it.
  std::string unreachable_owner;

  [[nodiscard]] std::filesystem::path logs_folder() const { return folder / "logs"; }
};

}  // namespace sextant
