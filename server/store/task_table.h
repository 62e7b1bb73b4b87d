// The results of single cases, from which those of the evaluations follow.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/store/database.h"
#include "server/store/ids.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

struct TaskRecord {
  std::string case_name;
  CaseVersion version = 0;
  /// That gave the result; 0 if it was imported.
  std::uint32_t attempt = 0;
  /// With only its failure, seconds, outputs and lists.
  v1::Evaluation result;
  /// These two are the attempt's, and put() ignores them. The folder is empty once it is gone.
  std::string folder;
  std::int64_t lease_id = 0;

  [[nodiscard]] bool has_succeeded() const { return result.failure().empty(); }
};

struct TaskDuration {
  std::string case_name;
  CaseVersion version = 0;
  double seconds = 0.0;
};

class TaskTable {
 public:
  enum class Outputs : std::uint8_t { kRead, kSkipped };

  explicit TaskTable(Database& database) : database_(database) {}

  void put(CampaignId campaign, EvaluationId id, const TaskRecord& task);
  void remove(CampaignId campaign, EvaluationId id, const TaskRecord& task);

  /// Of all cases and versions.
  [[nodiscard]] std::vector<TaskRecord> of(CampaignId campaign, EvaluationId id, Outputs outputs);
  [[nodiscard]] std::optional<TaskRecord> find(CampaignId campaign, EvaluationId id,
                                               const std::string& case_name, CaseVersion version);
  /// Of at most so many successful simulations, in the order of their evaluations.
  [[nodiscard]] std::vector<TaskDuration> latest_durations(CampaignId campaign, std::int64_t count);

 private:
  Database& database_;
};

}  // namespace sextant
