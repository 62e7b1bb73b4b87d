#include "server/pool/waiting_jobs.h"

#include <fmt/format.h>

#include <tuple>

#include "common/text/duration.h"
#include "common/text/encoding.h"

namespace sextant {
namespace {

v1::Wait wait_of_job(const KnownJob& known, const PoolId& pool, Seconds pending_timeout) {
  const v1::Job& job = known.job;
  if (known.phase == JobPhase::kRunning) {
    return make_wait(fmt::format("job {} has started, and its worker is not connected. It may "
                                 "still run `setup`; its log is {}",
                                 job.id(), pool.log_of(job.id()).string()),
                     v1::Wait::PROSPECT_UNKNOWN, job.started_time());
  }
  const bool is_suspended = known.phase == JobPhase::kSuspended;
  v1::Wait wait = known.wait;
  if (known.phase == JobPhase::kCanNeverStart) {
    wait.set_prospect(v1::Wait::PROSPECT_UNKNOWN);
    wait.set_cause(
        fmt::format("SLURM's reason may yet pass. If it lasts for {}, the job is cancelled, as {}",
                    format_duration(pending_timeout.count()), wait.cause()));
  }
  wait.set_cause(fmt::format("job {} is {}{}{}", job.id(), is_suspended ? "suspended" : "pending",
                             wait.cause().empty() ? "" : ": ", wait.cause()));
  wait.set_since_time(is_suspended ? known.phase_since : job.submitted_time());
  return wait;
}

}  // namespace

std::optional<v1::Wait> wait_of_jobs(const Jobs& jobs, const std::set<std::string>& present,
                                     Seconds pending_timeout) {
  // The job that is nearest to simulating counts, and of two such the older.
  const auto rank = [](const KnownJob& known) {
    return std::tuple(known.job.has_started_time(),
                      known.wait.prospect() == v1::Wait::PROSPECT_WAITING_HELPS,
                      -known.job.submitted_time());
  };
  const KnownJob* nearest = nullptr;
  for (const auto& [id, known] : jobs.alive()) {
    if (present.contains(id) && known.phase != JobPhase::kSuspended) continue;
    if (nearest == nullptr || rank(known) > rank(*nearest)) nearest = &known;
  }
  return nearest == nullptr ? std::nullopt
                            : std::optional(wait_of_job(*nearest, jobs.pool(), pending_timeout));
}

v1::Wait make_wait(const std::string& cause, v1::Wait::Prospect prospect, double since) {
  v1::Wait wait;
  wait.set_cause(to_utf8(cause));
  wait.set_prospect(prospect);
  wait.set_since_time(since);
  return wait;
}

}  // namespace sextant
