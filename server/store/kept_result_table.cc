#include "server/store/kept_result_table.h"

#include "server/store/columns.h"

namespace sextant {

void KeptResultTable::mark(CampaignId campaign, const std::string& case_name) {
  // With the evaluations listed, the key finds the case's rows, and those of others are not read.
  database_.change(
      "INSERT OR IGNORE INTO earlier_results SELECT campaign, evaluation, case_name, version, "
      "fingerprint"
      " FROM case_versions JOIN tasks USING (campaign, case_name, version)"
      " WHERE campaign = ?1 AND case_name = ?2 AND is_current AND failure = ''"
      " AND evaluation IN (SELECT id FROM evaluations WHERE campaign = ?1)",
      campaign, case_name);
}

void KeptResultTable::unmark_current(CampaignId campaign) {
  database_.change(
      "DELETE FROM earlier_results WHERE campaign = ?1 AND (case_name, version, fingerprint) IN"
      " (SELECT case_name, version, fingerprint FROM case_versions WHERE campaign = ?1 AND "
      "is_current)",
      campaign);
}

std::vector<std::string> KeptResultTable::cases_of(CampaignId campaign, EvaluationId id) {
  std::vector<std::string> names;
  Rows row = database_.query(
      "SELECT case_name FROM earlier_results CROSS JOIN case_versions USING (campaign, case_name, "
      "version)"
      " WHERE campaign = ? AND evaluation = ? AND is_current",
      campaign, id);
  while (row.next()) names.push_back(row.text());
  return names;
}

bool KeptResultTable::any(CampaignId campaign) {
  return database_.integer(
             "SELECT 1 FROM earlier_results CROSS JOIN case_versions USING (campaign, case_name, "
             "version)"
             " WHERE campaign = ? AND is_current",
             campaign) > 0;
}

void KeptResultTable::set_aside(CampaignId campaign, EvaluationId id, const TaskRecord& task,
                                std::int64_t revision) {
  database_.change(
      "INSERT INTO replaced_tasks SELECT *, (SELECT revision FROM evaluations WHERE campaign = ?1 "
      "AND id = ?2)"
      " FROM tasks WHERE campaign = ?1 AND evaluation = ?2 AND case_name = ?3 AND version = ?4",
      campaign, id, task.case_name, task.version);
  database_.change("INSERT OR IGNORE INTO earlier_results VALUES (?, ?, ?, ?, '')", campaign, id,
                   task.case_name, task.version);
  TaskTable(database_).remove(campaign, id, task);
  database_.change("UPDATE evaluations SET revision = ? WHERE campaign = ? AND id = ?", revision,
                   campaign, id);
}

void KeptResultTable::restore(CampaignId campaign, EvaluationId id) {
  database_.change(
      "INSERT OR IGNORE INTO tasks SELECT campaign, evaluation, case_name, version, attempt, "
      "seconds, failure, outputs, lists"
      " FROM replaced_tasks WHERE campaign = ? AND evaluation = ? ORDER BY rowid DESC",
      campaign, id);
  database_.change(
      "UPDATE evaluations SET revision = coalesce((SELECT min(revision) FROM replaced_tasks"
      " JOIN tasks USING (campaign, evaluation, case_name, version, attempt)"
      " WHERE campaign = ?1 AND evaluation = ?2), revision) WHERE campaign = ?1 AND id = ?2",
      campaign, id);
  database_.change(
      "DELETE FROM replaced_tasks WHERE campaign = ?1 AND evaluation = ?2 AND (case_name, version, "
      "attempt) IN"
      " (SELECT case_name, version, attempt FROM tasks WHERE campaign = ?1 AND evaluation = ?2)",
      campaign, id);
}

bool KeptResultTable::has_replaced(CampaignId campaign, EvaluationId id) {
  return database_.integer("SELECT 1 FROM replaced_tasks WHERE campaign = ? AND evaluation = ?",
                           campaign, id) > 0;
}

std::vector<ReplacedTask> KeptResultTable::replaced(CampaignId campaign) {
  std::vector<ReplacedTask> all;
  Rows row = database_.query(
      "SELECT evaluation, case_name, version, outputs, lists FROM replaced_tasks AS r"
      " CROSS JOIN case_versions USING (campaign, case_name, version)"
      " WHERE campaign = ? AND is_current ORDER BY r.rowid DESC",
      campaign);
  while (row.next()) {
    all.push_back({row.integer(), {.case_name = row.text(), .version = row.integer()}});
    // The outputs and the lists.
    for (int part = 0; part < 2; ++part) merge_stored(row.text(), all.back().task.result);
  }
  return all;
}

}  // namespace sextant
