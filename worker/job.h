// The SLURM job in which a worker may run: when it ends, and how the slots share it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/os/process.h"

namespace sextant {

/// In steady_time(). Asks SLURM, which may take seconds. Nothing outside a job, for a job without
/// a limit, and if SLURM does not answer.
[[nodiscard]] std::optional<double> find_job_end();

struct SlotResources {
  /// To be added to the simulation's environment.
  Environment variables;
  /// To which it is confined. Empty: none in particular.
  std::vector<int> cpus;
};

/// A slot's part of the CPUs, GPUs and memory. Outside a job it is told its part, but not confined.
[[nodiscard]] SlotResources resources_of_slot(std::uint32_t slot, std::uint32_t slots,
                                              const Environment& environment,
                                              const std::vector<int>& usable_cpus);

}  // namespace sextant
