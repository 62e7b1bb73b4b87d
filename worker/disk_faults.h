// Whether what a simulation wrote may be cut short, and whether to try it again.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "common/spec/cases.h"
#include "worker/disk_monitor.h"

namespace sextant {

struct DiskFault {
  /// With its cure.
  std::string words;
  /// From this attempt on the design fails, since it would most likely meet the fault for ever.
  /// With 0 it waits for room, however long that takes.
  std::uint32_t last_attempt = 0;
};

/// For a simulation that has ended in the folder. `log_error` is as CommandEnd has it.
[[nodiscard]] std::optional<DiskFault> find_disk_fault(const Case& one,
                                                       const std::filesystem::path& folder,
                                                       std::uint32_t attempt,
                                                       const DiskRecord& disk, int log_error);

}  // namespace sextant
