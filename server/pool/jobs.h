// A pool's jobs, as the scheduler last showed them, and what they have cost.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "server/campaign/campaign.h"
#include "server/scheduler/scheduler.h"

namespace sextant {

struct KnownJob : ListedJob {
  /// In unix_time(): since when it is in this phase, and when it was last listed. 0 if not known.
  double phase_since = 0.0;
  double listed_at = 0.0;
  /// This coordinator has submitted it, and no listing has shown it since.
  bool was_never_listed = false;
};

class Jobs {
 public:
  /// Reads them from the store.
  Jobs(const Campaign& campaign, PoolId pool);

  /// For a job that the scheduler has just accepted.
  void add(const std::string& id, const JobRequest& request);
  /// For a job that was adopted, and whose worker has said what it is.
  void set_type(const std::string& id, const std::string& type);
  /// Adopts the jobs that are new to it, and returns those that have ended since the last listing.
  /// Those that are `awaited` stay as they are, although the listing lacks them.
  std::vector<ListedJob> update(const std::vector<ListedJob>& listing,
                                const std::set<std::string>& awaited);
  /// For a job that no listing shows, but whose worker is here.
  void set_started(const std::string& id);

  [[nodiscard]] PoolId pool() const {
    return {pool_.name, pool_.state_folder, campaign_.spec().slurm().cluster()};
  }
  [[nodiscard]] const std::map<std::string, KnownJob>& alive() const { return alive_; }
  [[nodiscard]] double node_hours() const;
  [[nodiscard]] std::int64_t running_nodes() const;

  /// All but what says why the pool is in trouble.
  [[nodiscard]] v1::PoolStatus status(bool with_jobs) const;

 private:
  void file(const ListedJob& listed);
  [[nodiscard]] ListedJob as_forgotten(const KnownJob& known) const;
  [[nodiscard]] v1::Job with_costs(v1::Job job) const;

  const Campaign& campaign_;
  PoolId pool_;
  std::map<std::string, KnownJob> alive_;
  std::set<std::string> ended_;
  double ended_node_hours_ = 0.0;
  double ended_idle_node_hours_ = 0.0;
};

}  // namespace sextant
