// What the coordinator knows of one worker.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "server/campaign/campaign.h"
#include "server/store/store.h"

namespace sextant {

/// A worker's session, as the engine sees it. Neither call blocks.
class WorkerSession {
 public:
  virtual ~WorkerSession() = default;

  virtual void send(v1::CoordinatorMessage message) = 0;
  /// After what was sent. The worker dials again.
  virtual void close(const std::string& reason) = 0;
};

struct WorkerState {
  /// As it first introduced itself, but with the latest end of its job.
  WorkerRecord record;
  /// Null while it is away.
  std::shared_ptr<WorkerSession> session;
  /// By id. A revoked lease keeps its slot until the worker says that the simulation has ended.
  std::map<std::int64_t, v1::Lease> leases;
  /// The last that it got for a task that is suspected of killing workers. It runs one at a time.
  std::int64_t suspect_lease = 0;
  /// Counted in the coordinator's ticks, so time for which the coordinator itself was stopped does
  /// not count.
  double silent_seconds = 0.0;
  /// It has not been heard from since this coordinator started.
  bool is_from_last_coordinator = false;
  /// The scheduler has stopped its job for a while, so its silence means nothing.
  bool is_suspended = false;
  /// It said goodbye, or was dismissed.
  bool is_leaving = false;
  /// Why it could not run the last design, and when it gets another, in steady_time().
  std::string problem;
  double back_off_seconds = 0.0;
  double retry_at = 0.0;
  /// The leases that it has got since, and the time between two of them. Simulations that fill a
  /// disk together may fit one by one, so once such a lease has failed too, they are spread out.
  std::set<std::int64_t> retried_leases;
  double seconds_between_retries = 0.0;

  [[nodiscard]] const v1::Hello& hello() const { return record.hello; }
  [[nodiscard]] bool is_present() const { return session && !is_leaving; }
  [[nodiscard]] bool can_take_work() const;
  /// The lowest.
  [[nodiscard]] std::uint32_t free_slot() const;

  [[nodiscard]] bool serves(const Campaign& campaign) const;
  /// Whether it would serve the campaign if its release were new enough.
  [[nodiscard]] bool is_meant_for(const Campaign& campaign) const;
  /// Whether a simulation of the case that starts now would end before the worker's job does.
  [[nodiscard]] bool has_time_for(const Campaign& campaign, CaseIndex index) const;
  /// The same for any case that it may run.
  [[nodiscard]] bool has_time_for(const Campaign& campaign) const;
  /// A pool's worker runs only the cases that ask for its type of job, and any other runs all.
  [[nodiscard]] std::optional<std::string> job_type() const;

  /// Why it has no time left at all, as once its job is pre-empted. Empty while it has some.
  [[nodiscard]] std::string end_of_job() const;

  [[nodiscard]] v1::WorkerStatus status() const;
};

}  // namespace sextant
