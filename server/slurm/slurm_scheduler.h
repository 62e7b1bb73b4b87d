// SLURM, through its commands.
#pragma once

#include "server/scheduler/scheduler.h"

namespace sextant {

class SlurmScheduler : public Scheduler {
 public:
  [[nodiscard]] std::string script(const JobRequest& request) const override;
  [[nodiscard]] std::string objection_to(const v1::SlurmSpec& resources) const override;
  [[nodiscard]] SchedulerAnswer<std::vector<std::string>> node_addresses(
      const v1::SlurmSpec& resources) const override;

  [[nodiscard]] SchedulerAnswer<std::string> submit(const JobRequest& request) const override;
  [[nodiscard]] SchedulerAnswer<std::vector<ListedJob>> list(
      const PoolId& pool, const std::vector<std::string>& expected) const override;
  void cancel(const PoolId& pool, const std::vector<std::string>& job_ids) const override;
};

}  // namespace sextant
