// What SLURM's commands print, and what that means for a job.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "server/scheduler/scheduler.h"

namespace sextant::slurm {

/// For squeue, with times in seconds since 1970. The state has the job's priority, partitions and
/// account behind it.
inline constexpr std::string_view kListingFormat = "%i|%T %Q %P %a|%D|%V|%S|%e|%r|%Z";

struct ListingLine {
  ListedJob listed;
  /// In which the job's script started. It may be empty.
  std::filesystem::path folder;
};

/// One for each job. Other lines, such as a site's banner, are passed over.
[[nodiscard]] std::vector<ListingLine> parse_listing(std::string_view listing, double now);

/// For what a command that has failed by itself has printed.
[[nodiscard]] SchedulerFailure::Kind kind_of_failure(std::string_view message);

}  // namespace sextant::slurm
