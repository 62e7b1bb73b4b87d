#include "server/store/kept_result_table.h"

#include <tuple>
#include "server/store/campaign_table.h"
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

void KeptResultTable::mark(CampaignId campaign, EvaluationId id, const std::string& case_name,
                           CaseVersion version) {
  database_.change("INSERT OR IGNORE INTO earlier_results VALUES (?, ?, ?, ?, '')", campaign, id,
                   case_name, version);
}

void KeptResultTable::unmark_current(CampaignId campaign) {
  std::vector<std::tuple<std::int64_t, EvaluationId, TaskRecord, std::int64_t>> returning;
  for (Rows row = database_.query(
           "SELECT max(r.rowid), evaluation, case_name, version, revision FROM replaced_tasks AS r"
           " JOIN case_versions USING (campaign, case_name, version, fingerprint)"
           " WHERE campaign = ? AND is_current GROUP BY evaluation, case_name",
           campaign);
       row.next();)
    returning.push_back({row.integer(),
                         row.integer(),
                         {.case_name = row.text(), .version = row.integer()},
                         row.integer()});
  for (const auto& [row, id, task, revision] : returning) {
    set_aside(campaign, id, task, revision, /*is_best=*/false);
    database_.change(
        "INSERT INTO tasks SELECT campaign, evaluation, case_name, version, attempt, seconds, "
        "failure, outputs, lists FROM replaced_tasks WHERE rowid = ?",
        row);
    database_.change("DELETE FROM replaced_tasks WHERE rowid = ?", row);
    database_.change(
        "DELETE FROM earlier_results WHERE campaign = ? AND evaluation = ? AND case_name = ? AND "
        "version = ?",
        campaign, id, task.case_name, task.version);
  }
  if (!returning.empty()) CampaignTable(database_).set_checkpoint(campaign, "");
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
             "SELECT 1 FROM case_versions CROSS JOIN earlier_results USING (campaign, case_name, "
             "version)"
             " WHERE campaign = ? AND is_current",
             campaign) > 0;
}

std::map<EvaluationId, Purpose> KeptResultTable::designs(CampaignId campaign) {
  std::map<EvaluationId, Purpose> purposes;
  Rows row = database_.query(
      "SELECT id, purpose FROM evaluations WHERE campaign = ?1 AND status = 2 AND id IN (SELECT "
      "evaluation FROM earlier_results"
      " CROSS JOIN case_versions USING (campaign, case_name, version) WHERE campaign = ?1 AND "
      "is_current)",
      campaign);
  while (row.next()) {
    const EvaluationId id = row.integer();
    purposes[id] = static_cast<Purpose>(row.integer());
  }
  return purposes;
}

void KeptResultTable::set_aside(CampaignId campaign, EvaluationId id, const TaskRecord& task,
                                std::int64_t revision, bool is_best) {
  database_.change(
      "INSERT INTO replaced_tasks SELECT tasks.*, (SELECT revision FROM evaluations WHERE campaign "
      "= ?1 AND id = ?2), fingerprint, ?5"
      " FROM tasks LEFT JOIN earlier_results USING (campaign, evaluation, case_name, version)"
      " WHERE campaign = ?1 AND evaluation = ?2 AND case_name = ?3 AND version = ?4",
      campaign, id, task.case_name, task.version, is_best);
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

std::map<EvaluationId, bool> KeptResultTable::pending(CampaignId campaign) {
  std::map<EvaluationId, bool> designs;
  Rows row = database_.query(
      "SELECT r.evaluation, was_best FROM replaced_tasks AS r CROSS JOIN case_versions USING "
      "(campaign, case_name, version)"
      " CROSS JOIN evaluations AS e ON (e.campaign, id) = (r.campaign, r.evaluation) "
      " LEFT JOIN tasks AS t ON (t.campaign, t.evaluation, t.case_name, t.version) = (r.campaign, "
      "r.evaluation, r.case_name, r.version)"
      " WHERE r.campaign = ? AND is_current AND status = 0 AND t.attempt IS NULL ORDER BY r.rowid",
      campaign);
  while (row.next()) {
    const EvaluationId id = row.integer();
    designs[id] = row.integer() != 0;
  }
  return designs;
}

std::vector<ReplacedTask> KeptResultTable::replaced(CampaignId campaign) {
  std::vector<ReplacedTask> all;
  Rows row = database_.query(
      "SELECT evaluation, case_name, version, EXISTS (SELECT 1 FROM earlier_results AS e"
      " WHERE (e.campaign, e.case_name, e.version, e.fingerprint) = (r.campaign, r.case_name, "
      "r.version, r.fingerprint)),"
      " outputs, lists FROM replaced_tasks AS r CROSS JOIN case_versions USING (campaign, "
      "case_name, version)"
      " WHERE campaign = ? AND is_current ORDER BY r.rowid DESC LIMIT 200",
      campaign);
  while (row.next()) {
    all.push_back(
        {row.integer(), {.case_name = row.text(), .version = row.integer()}, row.integer() != 0});
    // The outputs and the lists.
    for (int part = 0; part < 2; ++part) merge_stored(row.text(), all.back().task.result);
  }
  return all;
}

}  // namespace sextant
