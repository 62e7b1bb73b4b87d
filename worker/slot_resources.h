// How a worker's slots share the SLURM job in which it runs.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/os/process.h"

namespace sextant {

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
