#include "server/campaign/case_views.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/text/strings.h"

namespace sextant {
namespace {

v1::Task::Status status_of_task(const Campaign& campaign, TaskId task,
                                const std::optional<TaskRecord>& result) {
  const Queue& queue = campaign.queue();
  if (queue.running().contains(task)) return v1::Task::STATUS_RUNNING;
  if (queue.pending().contains(task.evaluation) &&
      queue.pending().state(task) != PendingTasks::State::kSucceeded)
    return v1::Task::STATUS_QUEUED;
  if (!result) return v1::Task::STATUS_NOT_RUN;
  return result->has_succeeded() ? v1::Task::STATUS_OK : v1::Task::STATUS_FAILED;
}

void describe_attempt(const AttemptRecord& record, v1::Task& task) {
  task.set_worker(record.attempt.worker());
  task.set_started_time(record.attempt.started_time());
  task.set_folder(record.folder);
}

}  // namespace

void add_tasks(const Campaign& campaign, v1::Evaluation& evaluation) {
  const Cases& cases = campaign.cases();
  const CaseResults& case_results = campaign.queue().case_results();
  const TaskResults results = case_results.of(evaluation.id(), TaskTable::Outputs::kSkipped);
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    v1::Task& task = *evaluation.add_tasks();
    task.set_evaluation(evaluation.id());
    task.set_case_name(cases.name(index));
    task.set_status(status_of_task(campaign, {evaluation.id(), index}, results[index]));
    if (task.status() != v1::Task::STATUS_OK && task.status() != v1::Task::STATUS_FAILED) continue;
    task.set_failure(results[index]->result.failure());
    if (results[index]->result.has_seconds()) task.set_seconds(results[index]->result.seconds());
    // Its worker saw a success, but an output is missing that other designs have.
    if (task.case_name() == evaluation.failed_case() && task.failure().empty()) {
      task.set_status(v1::Task::STATUS_FAILED);
      task.set_failure(evaluation.failure());
    }
  }

  for (const AttemptRecord& record :
       campaign.store().attempts().of(campaign.id(), evaluation.id())) {
    *evaluation.add_attempts() = record.attempt;
    const std::optional<CaseIndex> index = cases.find(record.lease.case_name());
    if (!index || record.version != case_results.version(*index)) continue;
    v1::Task& task = *evaluation.mutable_tasks(static_cast<int>(*index));
    const bool is_shown = task.status() == v1::Task::STATUS_RUNNING
                              ? record.attempt.outcome() == v1::Attempt::OUTCOME_RUNNING
                              : record.gave_the_result && task.status() != v1::Task::STATUS_QUEUED;
    if (is_shown) describe_attempt(record, task);
  }
  std::ranges::sort(*evaluation.mutable_attempts(), {}, &v1::Attempt::started_time);

  if (!campaign.queue().pending().contains(evaluation.id())) return;
  const v1::Evaluation so_far = case_results.assemble(evaluation);
  *evaluation.mutable_outputs() = so_far.outputs();
  *evaluation.mutable_lists() = so_far.lists();
}

v1::Task running_task_view(const Campaign& campaign, const RunningAttempt& attempt) {
  v1::Task task;
  task.set_evaluation(attempt.lease.evaluation());
  task.set_case_name(attempt.lease.case_name());
  task.set_status(v1::Task::STATUS_RUNNING);
  task.set_worker(campaign.store().workers().get(attempt.worker).hello.name());
  task.set_started_time(attempt.started_time);
  return task;
}

void add_cases(const Campaign& campaign, v1::CampaignStatus& status) {
  const Queue& queue = campaign.queue();
  for (CaseIndex index = 0; index < campaign.cases().size(); ++index) {
    v1::CaseStatus& each = *status.add_cases();
    each.set_name(campaign.cases().name(index));
    each.set_queued(queue.pending().queued(index));
    if (const auto median = queue.case_results().durations(index).median())
      each.set_median_seconds(*median);
  }
  for (const auto& [task, attempt] : queue.running()) {
    v1::CaseStatus& each = *status.mutable_cases(static_cast<int>(task.case_index));
    each.set_running(each.running() + 1);
  }
  status.set_incomplete(std::ssize(campaign.search().incomplete()));
  for (const std::string& note : queue.case_results().notes())
    status.add_notes(note + ". `sextant check` shows what each case gives");
}

}  // namespace sextant
