// The coordinator's side of the Work protocol: who is there, what they say, and who is lost.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "common/state_folder/spool.h"
#include "server/base/config.h"
#include "server/base/effects.h"
#include "server/campaign/campaign.h"
#include "server/workers/worker_state.h"

namespace sextant {

class WorkerRegistry {
 public:
  using Workers = std::map<WorkerId, WorkerState>;

  /// The workers that held leases when the last coordinator ended get a whole lease to come back.
  WorkerRegistry(Store& store, Effects& effects, const ServerConfig& config, Campaigns& campaigns);

  void receive(const std::shared_ptr<WorkerSession>& session, const v1::WorkerMessage& message);
  void disconnect(const WorkerSession* session);

  /// Gives up the workers that are known to be dead, or have been silent for too long.
  void pass_time(double seconds);
  /// Gives up the workers of a job that has ended.
  void end_job(const std::string& pool_name, const std::string& job_id, const AttemptLoss& loss);
  /// Of a pool's jobs, just these are suspended.
  void set_suspended_jobs(const std::string& pool_name, const std::set<std::string>& job_ids);
  /// Its lease has not run out yet.
  [[nodiscard]] bool has_missed_heartbeats(const WorkerState& worker) const;
  /// False unless a report under this lease lies in the state folder.
  bool take_spooled_result(const v1::Lease& lease);
  /// Tells a worker to end.
  void dismiss(WorkerState& worker, const std::string& reason);
  /// Tells workers of the attempts that were ended for them.
  void send_revocations();

  /// False if the worker is away. Else `take` gets its answer, if one comes.
  bool ask_for_logs(WorkerId id, v1::LogsQuery query, std::function<void(const v1::Logs&)> take);
  void send(const WorkerState& worker, v1::CoordinatorMessage message);

  [[nodiscard]] Workers& workers() { return workers_; }
  [[nodiscard]] const Workers& workers() const { return workers_; }

  struct Capacity {
    std::int64_t workers = 0;
    std::int64_t slots = 0;
  };
  /// Of those that are present and serve the campaign.
  [[nodiscard]] Capacity capacity_for(const Campaign& campaign) const;

 private:
  struct LogsRequest {
    WorkerId worker = 0;
    std::function<void(const v1::Logs&)> take;
  };

  void welcome(const std::shared_ptr<WorkerSession>& session, const v1::Hello& hello);
  void reconcile_leases(WorkerState& worker, const v1::Hello& hello);
  void take_report(WorkerState& worker, const v1::Report& report);
  v1::Acknowledgement accept(const v1::Report& report);
  void take_release(WorkerState& worker, const v1::Release& release);
  void take_logs(const v1::Logs& logs);

  [[nodiscard]] std::optional<AttemptLoss> find_loss(const WorkerState& worker) const;
  void lose_lease(const v1::Lease& lease, const AttemptLoss& loss);
  void give_up(WorkerId id, AttemptLoss loss);
  void drop_session(WorkerState& worker, const std::string& reason);
  void revoke(const WorkerState& worker, const v1::Lease& lease);
  /// Null if it is gone, or cannot be loaded.
  [[nodiscard]] Campaign* campaign_of(const v1::Lease& lease);

  Store& store_;
  Effects& effects_;
  const ServerConfig& config_;
  Campaigns& campaigns_;
  Spool spool_;
  Workers workers_;
  std::map<const WorkerSession*, WorkerId> sessions_;
  std::map<std::int64_t, LogsRequest> logs_requests_;
  Lifetime lifetime_;
};

}  // namespace sextant
