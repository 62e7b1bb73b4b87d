#include "server/store/task_table.h"

#include "server/store/columns.h"

namespace sextant {
namespace {

const std::string kSelectTasks =
    "SELECT case_name, tasks.version, attempt, seconds, failure, CASE WHEN ? THEN outputs ELSE x''"
    " END, coalesce(folder, ''), coalesce(lease, 0) FROM tasks LEFT JOIN"
    " (SELECT campaign, evaluation, case_name, number AS attempt, folder, lease FROM attempts)"
    " USING (campaign, evaluation, case_name, attempt) WHERE campaign = ? AND evaluation = ?";
const std::string kSelectOneTask = kSelectTasks + " AND case_name = ? AND version = ?";

TaskRecord task_in(Rows& row) {
  TaskRecord task{.case_name = row.text(),
                  .version = row.integer(),
                  .attempt = static_cast<std::uint32_t>(row.integer())};
  if (const auto seconds = row.optional_real()) task.result.set_seconds(*seconds);
  task.result.set_failure(row.text());
  merge_stored(row.text(), task.result);
  task.folder = row.text();
  task.lease_id = row.integer();
  return task;
}

}  // namespace

void TaskTable::put(CampaignId campaign, EvaluationId id, const TaskRecord& task) {
  v1::Evaluation part;
  *part.mutable_outputs() = task.result.outputs();
  *part.mutable_lists() = task.result.lists();
  database_.change("REPLACE INTO tasks VALUES (?, ?, ?, ?, ?, ?, ?, ?)", campaign, id,
                   task.case_name, task.version, task.attempt,
                   value_if(task.result.has_seconds(), task.result.seconds()),
                   task.result.failure(), Blob{part.SerializeAsString()});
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

}  // namespace sextant
