// Which of a pool's jobs best explains why none simulates.
#pragma once

#include <optional>
#include <set>
#include <string>

#include "common/os/system.h"
#include "server/pool/jobs.h"

namespace sextant {

/// `present` are the jobs whose worker is here. Nothing if there is no other job.
[[nodiscard]] std::optional<v1::Wait> wait_of_jobs(const Jobs& jobs,
                                                   const std::set<std::string>& present,
                                                   Seconds pending_timeout);

[[nodiscard]] v1::Wait make_wait(const std::string& cause, v1::Wait::Prospect prospect,
                                 double since);

}  // namespace sextant
