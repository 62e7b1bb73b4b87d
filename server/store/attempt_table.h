// The store's attempts at evaluations, and the end of what each simulation printed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/store/database.h"
#include "server/store/ids.h"
#include "sextant/v1/work.pb.h"

namespace sextant {

struct AttemptRecord {
  v1::Lease lease;
  WorkerId worker = 0;
  v1::Attempt attempt;
  std::string folder;
  bool gave_the_result = false;
  /// It was made before the last `retry`, and counts towards no limit.
  bool is_void = false;
};

struct StoredLogs {
  v1::LogTail standard_output;
  v1::LogTail standard_error;
};

class AttemptTable {
 public:
  explicit AttemptTable(Database& database) : database_(database) {}

  void add(const v1::Lease& lease, WorkerId worker, double started_time);
  /// Without `seconds`, it lasted until now.
  void end(const v1::Lease& lease, v1::Attempt::Outcome outcome, const std::string& cause,
           std::optional<double> seconds = std::nullopt);
  void reopen(const v1::Lease& lease);
  [[nodiscard]] std::vector<AttemptRecord> of(CampaignId campaign, EvaluationId id);

  /// Keeps the result's run folder, and the ends of what was printed.
  void add_logs(const v1::Lease& lease, const v1::Report& report);
  [[nodiscard]] StoredLogs logs(const v1::Lease& lease);

  /// For a campaign whose simulation has changed. No later attempt goes on in the folder of an
  /// attempt so far, and those at pending designs no longer count towards `retries` or
  /// `max_attempts`.
  void mark_stale(CampaignId campaign);
  [[nodiscard]] std::uint32_t count_stale(CampaignId campaign, EvaluationId id);

 private:
  void credit_worker(const v1::Lease& lease, int sign);

  Database& database_;
};

}  // namespace sextant
