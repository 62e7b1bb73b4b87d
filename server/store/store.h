// All that a coordinator remembers, and the only code that knows SQL.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/store/database.h"
#include "sextant/evaluation_log.h"
#include "sextant/v1/work.pb.h"

namespace sextant {

using CampaignId = std::int64_t;
using WorkerId = std::int64_t;

/// The members are described in schema.cc.
struct CampaignRecord {
  CampaignId id = 0;
  std::string name;
  std::int64_t revision = 0;
  v1::CampaignStatus::State state = v1::CampaignStatus::STATE_RUNNING;
  std::string reason;
  std::string explanation;
  double created_time = 0.0;
  std::optional<double> ended_time;
  std::optional<std::int64_t> budget;
  EvaluationId forgiven_through = 0;
  bool uses_pool = false;
  std::string pool_name;
  bool may_have_jobs = false;
  std::string pool_problem;
};

struct AttemptRecord {
  v1::Lease lease;
  WorkerId worker = 0;
  v1::Attempt attempt;
  std::string folder;
  /// It gave its evaluation's result.
  bool is_decisive = false;
  /// It was made before the last `retry`, and counts towards no limit.
  bool is_void = false;
};

struct WorkerRecord {
  /// Without leases and reports.
  v1::Hello hello;
  /// When its job ends, in unix_time().
  std::optional<double> end_time;
};

/// What the workers of one job have done.
struct JobUsage {
  bool attended = false;
  std::int64_t results = 0;
  /// In the mean over their slots.
  double busy_seconds = 0.0;
  std::string problem;
};

struct StoredLogs {
  v1::LogTail standard_output;
  v1::LogTail standard_error;
};

/// Changes join one transaction, and are durable once commit() returns.
class Store {
 public:
  /// Creates or migrates it. Throws std::runtime_error, as inspect_store() does.
  Store(const std::filesystem::path& file, Sharing sharing);

  /// False if nothing was changed.
  bool commit() { return database_.commit(); }
  void roll_back() { database_.roll_back(); }
  /// From any thread.
  void copy_to(const std::filesystem::path& file) { database_.copy_to(file); }

  [[nodiscard]] std::vector<CampaignRecord> campaigns();
  /// Gives the record its id.
  void add_campaign(CampaignRecord& record);
  void update_campaign(const CampaignRecord& record);
  void delete_campaign(CampaignId campaign);

  void add_spec(CampaignId campaign, std::int64_t revision, const v1::CampaignSpec& spec);
  [[nodiscard]] std::optional<v1::CampaignSpec> spec(CampaignId campaign, std::int64_t revision);

  void set_checkpoint(CampaignId campaign, const std::string& checkpoint);
  [[nodiscard]] std::string checkpoint(CampaignId campaign);

  /// Of these messages, the store has id, round, status, point, outputs, failure and seconds.
  void add_evaluation(CampaignId campaign, const v1::Evaluation& evaluation);
  /// In the order of their ids, for as long as `visit` returns true.
  void visit_evaluations(CampaignId campaign, EvaluationId after,
                         const std::function<bool(v1::Evaluation&)>& visit);
  [[nodiscard]] std::optional<v1::Evaluation> evaluation(CampaignId campaign, EvaluationId id);
  /// Withdrawn ones count here, so that no id is used twice.
  [[nodiscard]] EvaluationId last_evaluation(CampaignId campaign);
  void set_result(CampaignId campaign, const v1::Evaluation& result, std::uint32_t attempt);
  /// Queues it again, and voids its attempts.
  void void_result(CampaignId campaign, EvaluationId id);
  void withdraw(CampaignId campaign, EvaluationId id);
  /// Rewrites every point, keeping the old ones under the revision to which they belong.
  void convert_points(CampaignId campaign, std::int64_t old_revision,
                      const std::function<std::vector<double>(const v1::Evaluation&)>& convert);
  /// The values that a variable last had in those old points.
  [[nodiscard]] std::map<EvaluationId, double> former_values(CampaignId campaign,
                                                             const std::string& variable);

  void add_attempt(const v1::Lease& lease, WorkerId worker, double started_time);
  /// Without `seconds`, it lasted until now.
  void end_attempt(const v1::Lease& lease, v1::Attempt::Outcome outcome, const std::string& cause,
                   std::optional<double> seconds = std::nullopt);
  void reopen_attempt(const v1::Lease& lease);
  [[nodiscard]] std::vector<AttemptRecord> attempts(CampaignId campaign, EvaluationId id);
  /// Keeps the report's folder and the ends of what was printed.
  void add_traces(const v1::Lease& lease, const v1::Report& report);
  [[nodiscard]] StoredLogs logs(const v1::Lease& lease);
  /// Its simulation has changed: all attempts so far are stale, and those at pending points void.
  void outdate_attempts(CampaignId campaign);
  [[nodiscard]] std::uint32_t stale_attempts(CampaignId campaign, EvaluationId id);

  void forget_folder(const v1::Lease& lease);
  /// The folders in which its run folders lie.
  [[nodiscard]] std::set<std::string> folder_places(CampaignId campaign);
  /// Before it gives up its name: notes the evaluations with an attempt that was never seen to end.
  void contest_folders(const CampaignRecord& campaign);
  [[nodiscard]] bool is_contested(const CampaignRecord& campaign, EvaluationId id);
  void move_folders(CampaignId campaign, const std::string& from, const std::string& to);

  void put_worker(const WorkerRecord& worker);
  [[nodiscard]] WorkerRecord worker(WorkerId id);
  void set_worker_problem(WorkerId id, const std::string& problem);

  /// Of these messages, the store has all but the log file and the hours.
  void put_job(CampaignId campaign, const v1::Job& job);
  [[nodiscard]] std::vector<v1::Job> jobs(CampaignId campaign);
  [[nodiscard]] JobUsage job_usage(const std::string& pool_name, const std::string& job_id);

 private:
  void credit_worker(const v1::Lease& lease, int sign);

  Database database_;
};

}  // namespace sextant
