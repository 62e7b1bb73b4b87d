#include "server/store/task_table.h"

#include <algorithm>

#include "server/store/columns.h"
#include "server/store/output_columns.h"

namespace sextant {
namespace {

const std::string kSelectTasks =
    "SELECT case_name, tasks.version, attempt, seconds, failure, CASE WHEN ?1 THEN outputs END,"
    " CASE WHEN ?1 THEN lists END, coalesce(folder, ''), coalesce(lease, 0) FROM tasks LEFT JOIN"
    " (SELECT campaign, evaluation, case_name, number AS attempt, folder, lease FROM attempts)"
    " USING (campaign, evaluation, case_name, attempt) WHERE campaign = ? AND evaluation = ?";
const std::string kSelectOneTask = kSelectTasks + " AND case_name = ? AND version = ?";

TaskRecord task_in(Rows& row) {
  TaskRecord task{.case_name = row.text(),
                  .version = row.integer(),
                  .attempt = static_cast<std::uint32_t>(row.integer())};
  if (const auto seconds = row.optional_real()) task.result.set_seconds(*seconds);
  task.result.set_failure(row.text());
  // The outputs and the lists.
  for (int part = 0; part < 2; ++part) merge_stored(row.text(), task.result);
  task.folder = row.text();
  task.lease_id = row.integer();
  return task;
}

}  // namespace

void TaskTable::put(CampaignId campaign, EvaluationId id, const TaskRecord& task) {
  database_.change(
      "REPLACE INTO tasks VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", campaign, id, task.case_name,
      task.version, task.attempt, value_if(task.result.has_seconds(), task.result.seconds()),
      task.result.failure(), Blob{output_bytes(task.result)}, Blob{list_bytes(task.result)});
  database_.change(
      "DELETE FROM earlier_results WHERE campaign = ? AND evaluation = ? AND case_name = ? AND "
      "version = ?",
      campaign, id, task.case_name, task.version);
  if (!task.has_succeeded()) return;
  // It may have been running while its case was changed.
  database_.change(
      "INSERT INTO earlier_results SELECT campaign, evaluation, case_name, version, '' FROM "
      "attempts"
      " WHERE campaign = ? AND evaluation = ? AND case_name = ? AND number = ? AND is_stale",
      campaign, id, task.case_name, task.attempt);
}

void TaskTable::remove(CampaignId campaign, EvaluationId id, const TaskRecord& task) {
  database_.change(
      "DELETE FROM tasks WHERE campaign = ? AND evaluation = ? AND case_name = ? AND version = ?",
      campaign, id, task.case_name, task.version);
}

std::vector<TaskRecord> TaskTable::of(CampaignId campaign, EvaluationId id, Outputs outputs) {
  std::vector<TaskRecord> tasks;
  Rows row = database_.query(kSelectTasks.c_str(), outputs == Outputs::kRead, campaign, id);
  while (row.next()) tasks.push_back(task_in(row));
  return tasks;
}

std::optional<TaskRecord> TaskTable::find(CampaignId campaign, EvaluationId id,
                                          const std::string& case_name, CaseVersion version) {
  Rows row = database_.query(kSelectOneTask.c_str(), true, campaign, id, case_name, version);
  return row.next() ? std::optional(task_in(row)) : std::nullopt;
}

std::vector<TaskDuration> TaskTable::latest_durations(CampaignId campaign, std::int64_t count) {
  std::vector<TaskDuration> durations;
  Rows row = database_.query(
      "SELECT case_name, version, seconds FROM tasks"
      " WHERE campaign = ? AND failure = '' AND seconds IS NOT NULL"
      " ORDER BY evaluation DESC LIMIT ?",
      campaign, count);
  while (row.next()) durations.push_back({row.text(), row.integer(), row.real()});
  std::ranges::reverse(durations);
  return durations;
}

}  // namespace sextant
