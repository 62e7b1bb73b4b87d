// How many jobs of each type a campaign's ready tasks call for.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "server/pool/jobs.h"

namespace sextant {

struct Demand {
  const JobType* type = nullptr;
  /// Beyond the jobs that are on their way. It is above 0.
  std::int64_t missing = 0;
  /// Its jobs, on their way or at work.
  std::int64_t alive = 0;
};

/// Tasks that are still ready are those that no worker here could take. `present` are the jobs
/// whose worker is here.
[[nodiscard]] std::vector<Demand> demands_of(const Campaign& campaign, const Jobs& jobs,
                                             const std::set<std::string>& present);

/// At most so many jobs. Each goes to the type that has the fewest.
[[nodiscard]] std::vector<const JobType*> share_out(std::vector<Demand> demands, std::int64_t most);

}  // namespace sextant
