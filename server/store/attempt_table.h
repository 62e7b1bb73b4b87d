// The store's attempts at tasks, and the end of what each simulation printed.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <map>
#include "common/os/busy_time.h"
#include "server/store/database.h"
#include "server/store/ids.h"
#include "sextant/v1/work.pb.h"

namespace sextant {

struct AttemptRecord {
  v1::Lease lease;
  CaseVersion version = 0;
  WorkerId worker = 0;
  v1::Attempt attempt;
  std::string folder;
  bool gave_the_result = false;
  /// It was made before the last `retry`, and counts towards no limit.
  bool is_void = false;
  /// The simulation has changed since, so no later attempt goes on in its folder.
  bool is_stale = false;
};

struct StoredLogs {
  v1::LogTail standard_output;
  v1::LogTail standard_error;
};

class AttemptTable {
 public:
  explicit AttemptTable(Database& database) : database_(database) {}

  /// Gives the lease its attempt's number.
  void add(v1::Lease& lease, CaseVersion version, WorkerId worker, double started_time);
  /// Without `seconds`, it lasted until now.
  void end(const v1::Lease& lease, v1::Attempt::Outcome outcome, const std::string& cause,
           std::optional<double> seconds = std::nullopt);
  void reopen(const v1::Lease& lease);

  /// Of all its cases, and of one.
  [[nodiscard]] std::vector<AttemptRecord> of(CampaignId campaign, EvaluationId id);
  [[nodiscard]] std::vector<AttemptRecord> of(CampaignId campaign, EvaluationId id,
                                              const std::string& case_name);
  [[nodiscard]] std::vector<AttemptRecord> running(CampaignId campaign);
  /// When its first attempt started, and the case of its last. Nothing if it has none.
  [[nodiscard]] std::optional<std::pair<double, std::string>> first_start_and_last_case(
      CampaignId campaign, EvaluationId id);

  /// When those ran that gave a result, good or bad. Of the others, it is not known when they
  /// ended.
  [[nodiscard]] BusyTime busy_time(CampaignId campaign);
  /// By the case's name, the version of its last attempt that started before this time.
  [[nodiscard]] std::map<std::string, CaseVersion> versions_before(CampaignId campaign,
                                                                   double time);

  /// Keeps the result's run folder, and the ends of what was printed.
  void add_logs(const v1::Lease& lease, const v1::Report& report);
  [[nodiscard]] StoredLogs logs(const v1::Lease& lease);

  /// For a case whose simulation has changed: its attempts so far become stale and void.
  void mark_stale(CampaignId campaign, const std::string& case_name);

 private:
  void credit_worker(const v1::Lease& lease, int sign);

  Database& database_;
};

}  // namespace sextant
