// A pool's jobs, as SLURM last showed them, and what they have cost.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "server/base/config.h"
#include "server/campaign/campaign.h"

namespace sextant {

class Jobs {
 public:
  /// Reads them from the store.
  Jobs(const Campaign& campaign, const ServerConfig& config);

  /// For a job that sbatch has just accepted.
  void add(const std::string& id, std::uint32_t nodes);
  /// Adopts the jobs that are new to it, and returns those that have ended since the last listing.
  std::vector<v1::Job> update(const std::vector<v1::Job>& listing);

  [[nodiscard]] const std::map<std::string, v1::Job>& alive() const { return alive_; }
  [[nodiscard]] double node_hours() const;
  [[nodiscard]] std::int64_t running_nodes() const;

  /// All but `paused` and `problem`.
  [[nodiscard]] v1::PoolStatus status(bool with_jobs) const;

 private:
  void file(const v1::Job& job);
  [[nodiscard]] v1::Job with_costs(v1::Job job) const;

  const Campaign& campaign_;
  const ServerConfig& config_;
  std::map<std::string, v1::Job> alive_;
  std::set<std::string> ended_;
  double ended_node_hours_ = 0.0;
  double ended_idle_node_hours_ = 0.0;
};

}  // namespace sextant
