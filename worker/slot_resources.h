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

/// The numbers of CPUs, with those together that are threads of one core.
using Cores = std::vector<std::vector<int>>;

/// `devices` is where Linux describes the CPUs.
[[nodiscard]] Cores cores_of(const std::vector<int>& cpus,
                             const std::filesystem::path& devices = "/sys/devices/system/cpu");

/// A slot's part of the CPUs, GPUs and memory. Outside a job it is told its part, but not confined.
[[nodiscard]] SlotResources resources_of_slot(std::uint32_t slot, std::uint32_t slots,
                                              const Environment& environment, const Cores& usable);

}  // namespace sextant
