// The results that were kept through a change of their simulation, and those that new ones
// replaced.
#pragma once

#include <map>
#include <string>
#include <vector>
#include "server/store/task_table.h"

namespace sextant {

struct ReplacedTask {
  EvaluationId evaluation = 0;
  TaskRecord task;
  /// Whether other results of its model are in force.
  bool has_peers = false;
};

/// TaskTable::put() keeps these marks right for the task that it stores.
class KeptResultTable {
 public:
  explicit KeptResultTable(Database& database) : database_(database) {}

  /// Before a case is changed: its successes so far are those of the fingerprint that is in force.
  void mark(CampaignId campaign, const std::string& case_name);
  /// For one task, whose model is not known.
  void mark(CampaignId campaign, EvaluationId id, const std::string& case_name,
            CaseVersion version);
  /// After the change: results that were made under the new fingerprints are current again, and
  /// take the place of any that had replaced them.
  void unmark_current(CampaignId campaign);

  /// The cases whose results in force, for this design, come from an earlier model.
  [[nodiscard]] std::vector<std::string> cases_of(CampaignId campaign, EvaluationId id);
  /// Whether any design has such a result.
  [[nodiscard]] bool any(CampaignId campaign);
  /// Those designs, with their purposes.
  [[nodiscard]] std::map<EvaluationId, Purpose> designs(CampaignId campaign);

  /// Takes a task out, so that it runs again. The design gets this revision.
  void set_aside(CampaignId campaign, EvaluationId id, const TaskRecord& task,
                 std::int64_t revision, bool is_best);
  /// Undoes that for the design's tasks that have no new result.
  void restore(CampaignId campaign, EvaluationId id);
  [[nodiscard]] bool has_replaced(CampaignId campaign, EvaluationId id);
  /// The designs that have yet to get their new results, and whether each was the best one.
  [[nodiscard]] std::map<EvaluationId, bool> pending(CampaignId campaign);
  /// The latest 200 of the versions in force, so that a status stays quick.
  [[nodiscard]] std::vector<ReplacedTask> replaced(CampaignId campaign);

 private:
  Database& database_;
};

}  // namespace sextant
