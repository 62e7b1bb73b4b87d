// The part of Queue that takes in how attempts end, and settles tasks and designs.

#include <fmt/format.h>

#include <algorithm>

#include "common/spec/fields.h"
#include "common/text/strings.h"
#include "server/campaign/queue.h"

namespace sextant {
namespace {

v1::Evaluation failure_of(EvaluationId id, const std::string& cause) {
  v1::Evaluation result;
  result.set_id(id);
  result.set_status(v1::Evaluation::STATUS_FAILED);
  result.set_failure(cause);
  return result;
}

v1::Evaluation result_of(const v1::Report& report) {
  v1::Evaluation result = failure_of(report.lease().evaluation(), report.failure());
  if (report.failure().empty()) result.set_status(v1::Evaluation::STATUS_OK);
  *result.mutable_outputs() = report.outputs();
  *result.mutable_lists() = report.lists();
  result.set_seconds(report.seconds());
  return result;
}

}  // namespace

std::uint32_t Queue::count_attempts(TaskId task, v1::Attempt::Outcome outcome) const {
  return static_cast<std::uint32_t>(std::ranges::count_if(
      store_.attempts().of(campaign_, task.evaluation, cases().name(task.case_index)),
      [outcome](const AttemptRecord& record) {
        return !record.is_void && record.attempt.outcome() == outcome;
      }));
}

bool Queue::has_succeeded(TaskId task) const {
  if (pending_->contains(task.evaluation))
    return pending_->state(task) == PendingTasks::State::kSucceeded;
  return case_results_->suffices(task, case_results_->find(task)) && !running_.contains(task);
}

bool Queue::accept(const v1::Report& report) {
  const std::optional<AttemptRecord> record = find_attempt(report.lease());
  if (!record) return false;
  const v1::Attempt::Outcome outcome = record->attempt.outcome();
  const std::optional<TaskId> task = task_of(*record);
  if (task && outcome != v1::Attempt::OUTCOME_OK && outcome != v1::Attempt::OUTCOME_FAILED)
    take_result(*task, report, record->attempt.started_time());
  return true;
}

void Queue::take_result(TaskId task, const v1::Report& report, double started_time) {
  const v1::Lease& lease = report.lease();
  v1::Evaluation result = result_of(report);
  if (report.failure().empty()) result.set_failure(case_results_->lack_in(task.case_index, result));
  const bool succeeded = result.failure().empty();
  const bool is_late = !is_held(lease);
  // A late failure may be the doing of whatever cut its worker off, so the next attempt decides.
  if (has_succeeded(task) || (is_late && !succeeded)) return;

  store_.attempts().add_logs(lease, report);
  if (!report.missing_folder().empty() && remake_folders(task, report)) return;
  store_.attempts().end(lease, succeeded ? v1::Attempt::OUTCOME_OK : v1::Attempt::OUTCOME_FAILED,
                        result.failure(), report.seconds());
  busy_time_.add(started_time, started_time + report.seconds());
  if (is_late) {
    revoke(task, v1::Attempt::OUTCOME_INTERRUPTED, "an earlier attempt gave the result");
  } else {
    put_back(task);
  }
  if (succeeded) case_results_->add_readings(task, report);
  // No further try starts for a design that has ended.
  if (succeeded || !report.missing_folder().empty() || !pending_->contains(task.evaluation) ||
      count_attempts(task, v1::Attempt::OUTCOME_FAILED) >
          cases().simulation(task.case_index).retries()) {
    settle_task(task, result, lease.attempt());
  }
}

std::set<CaseIndex> Queue::remade_for(TaskId task) const {
  const auto attempts_at = [&](CaseIndex index) {
    std::vector<AttemptRecord> attempts =
        store_.attempts().of(campaign_, task.evaluation, cases().name(index));
    std::erase_if(attempts,
                  [&](const AttemptRecord& each) { return each.is_void || !task_of(each); });
    return attempts;
  };
  const std::vector<AttemptRecord> own = attempts_at(task.case_index);
  std::set<CaseIndex> remade;
  if (own.size() < 2) return remade;
  for (const CaseIndex index : cases().after(task.case_index)) {
    for (const AttemptRecord& each : attempts_at(index)) {
      if (each.gave_the_result && each.attempt.ended_time() > own.front().attempt.started_time())
        remade.insert(index);
    }
  }
  return remade;
}

bool Queue::remake_folders(TaskId task, const v1::Report& report) {
  const EvaluationId id = task.evaluation;
  std::set<std::string> missing(report.further_missing_folders().begin(),
                                report.further_missing_folders().end());
  missing.insert(report.missing_folder());
  // Once may be a scratch disk that was cleared. Twice is a disk that the workers do not share.
  const std::set<CaseIndex> remade = remade_for(task);
  bool was_remade = false;
  for (const CaseIndex index : cases().after(task.case_index)) {
    const std::optional<TaskRecord> earlier = case_results_->find({id, index});
    if (!earlier || !missing.contains(earlier->folder)) continue;
    was_remade = was_remade || remade.contains(index);
    store_.run_folders().forget(campaign_, id, earlier->case_name, earlier->folder);
  }
  if (was_remade) return false;
  store_.attempts().end(report.lease(), v1::Attempt::OUTCOME_INTERRUPTED, report.failure());
  put_back(task);
  if (pending_->contains(id)) open(id);
  return true;
}

void Queue::lose(const v1::Lease& lease, const AttemptLoss& loss) {
  const TaskId task = task_of(lease).value();
  const bool is_last = loss.counts && is_last_attempt(lease);
  store_.attempts().end(lease,
                        loss.counts ? v1::Attempt::OUTCOME_LOST : v1::Attempt::OUTCOME_INTERRUPTED,
                        loss.cause);
  put_back(task);
  if (!is_last) return;
  if (loss.is_shared) {
    suspects_.insert(name_of(task));
    return;
  }
  // The culprit is found.
  if (is_suspect(task)) suspects_.clear();
  const std::uint32_t losses = count_attempts(task, v1::Attempt::OUTCOME_LOST);
  const std::string cause = fmt::format(
      "{} lost while simulating this design (max_attempts), perhaps for lack of memory; the last "
      "time, {}",
      losses == 1 ? "a worker was" : counted(losses, "worker") + " were", loss.cause);
  settle_task(task, failure_of(task.evaluation, cause), lease.attempt());
}

bool Queue::is_last_attempt(const v1::Lease& lease) const {
  if (!is_held(lease) || !pending_->contains(lease.evaluation())) return false;
  const TaskId task = task_of(lease).value();
  const std::uint32_t limit = with_defaults(cases().simulation(task.case_index)).max_attempts();
  return limit > 0 && count_attempts(task, v1::Attempt::OUTCOME_LOST) + 1 >= limit;
}

void Queue::fail(EvaluationId id, const std::string& cause) {
  std::vector<std::string> ended;
  for (const RunningAttempt& each : running_of(id)) {
    if (!each.lease.case_name().empty()) ended.push_back(each.lease.case_name());
    revoke(task_of(each.lease).value(), v1::Attempt::OUTCOME_FAILED, cause);
  }
  if (!pending_->contains(id)) return;
  const std::string where =
      ended.empty() ? ""
                    : fmt::format(", in the case{} {}", ended.size() > 1 ? "s" : "", listed(ended));
  settle(case_results_->assemble(failure_of(id, cause + where)));
}

void Queue::settle_task(TaskId task, const v1::Evaluation& result, std::uint32_t attempt) {
  const EvaluationId id = task.evaluation;
  const bool succeeded = result.failure().empty();
  ++results_;
  suspects_.erase(name_of(task));

  if (!succeeded && case_results_->suffices(task, case_results_->find(task))) {
    if (pending_->contains(id)) settle(case_results_->without_folder(task, result.failure()));
    return;
  }
  const bool bears_on_others = case_results_->add(task, result, attempt);
  if (succeeded) pending_->succeed(task);
  if (!pending_->contains(id)) {
    update_ended_design(task);
  } else if (!succeeded || pending_->have_all_succeeded(id)) {
    v1::Evaluation design;
    design.set_id(id);
    design.set_failed_case(cases().name(task.case_index));
    settle(case_results_->assemble(design));
  }
  if (bears_on_others && case_results_->reassemble()) has_history_changed_ = true;
}

/// After a late result. If the case had failed for the loss of its workers, the design goes on.
void Queue::update_ended_design(TaskId task) {
  const EvaluationId id = task.evaluation;
  const v1::Evaluation before = *store_.evaluations().find(campaign_, id);
  v1::Evaluation design = before;
  if (before.failed_case() == cases().name(task.case_index)) design.clear_status();
  const v1::Evaluation after = case_results_->assemble(design);
  store_.evaluations().set_result(campaign_, after);
  if (after.status() == before.status()) return;
  if (after.status() == v1::Evaluation::STATUS_INCOMPLETE)
    store_.evaluations().requeue(campaign_, id);
  has_history_changed_ = true;
}

void Queue::settle(const v1::Evaluation& result) {
  store_.evaluations().set_result(campaign_, result);
  pending_->remove_design(result.id());
  if (result.status() == v1::Evaluation::STATUS_INCOMPLETE) {
    has_history_changed_ = true;
    return;
  }
  // As it would be told after a restart.
  const bool had_checkpoint = !search_.driver().state().checkpoint.empty();
  search_.settle(*store_.evaluations().find(campaign_, result.id()));
  // A requested design that is the best starts the method anew.
  if (had_checkpoint && search_.driver().state().checkpoint.empty())
    store_.campaigns().set_checkpoint(campaign_, "");
}

}  // namespace sextant
