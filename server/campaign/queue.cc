// The part of Queue that holds the pending designs and hands out their tasks.

#include "server/campaign/queue.h"

#include <algorithm>
#include <ranges>

#include "common/os/system.h"

namespace sextant {

Queue::Queue(Store& store, CampaignId campaign, CampaignSearch& search)
    : store_(store), campaign_(campaign), search_(search) {}

void Queue::begin_loading() {
  pending_.emplace(*search_.definition());
  case_results_.emplace(store_, campaign_, cases());
  busy_time_ = store_.attempts().busy_time(campaign_);
  running_.clear();
  for (const AttemptRecord& record : store_.attempts().running(campaign_)) {
    if (const std::optional<TaskId> task = task_of(record))
      running_[*task] = {record.lease, record.worker, record.attempt.started_time()};
  }
}

void Queue::load(const v1::Evaluation& evaluation) {
  search_.add(evaluation);
  if (evaluation.status() == v1::Evaluation::STATUS_QUEUED) open(evaluation.id());
}

/// Makes the design's tasks pending, except those that the store has results for.
void Queue::open(EvaluationId id) {
  using enum PendingTasks::State;
  const TaskResults results = case_results_->of(id, TaskTable::Outputs::kSkipped);
  std::vector states(cases().size(), kWaiting);
  for (const CaseIndex index : std::views::reverse(cases().order())) {
    const std::optional<TaskRecord>& result = results[index];
    // A case runs again if another is still to start from its folder, and that is gone.
    const bool lacks_folder = result && result->folder.empty() &&
                              std::ranges::any_of(cases().dependents(index), [&](CaseIndex each) {
                                return states[each] != kSucceeded;
                              });
    if (case_results_->suffices({id, index}, result) && !lacks_folder) states[index] = kSucceeded;
    if (running_.contains({id, index})) states[index] = kRunning;
  }
  pending_->remove_design(id);
  const bool is_held_back = holds_search_ && search_.evaluations().at(id).round > 0 &&
                            !wanted_.contains(id) &&
                            !store_.kept_results().has_replaced(campaign_, id);
  pending_->add_design(id, states, is_held_back);
}

std::vector<EvaluationId> Queue::pending_designs(bool requested) const {
  std::vector<EvaluationId> ids;
  const EvaluationLog& log = search_.evaluations();
  for (std::size_t count = log.size(); count > 0; --count) {
    const Evaluation& each = log.entry(count - 1);
    if (each.outcome == Outcome::kPending && is_requested(each.provenance.purpose) == requested)
      ids.push_back(log.id_at(count - 1));
  }
  return ids;
}

void Queue::hold_search(bool holds) {
  if (std::exchange(holds_search_, holds) == holds) return;
  if (!holds) wanted_.clear();
  for (const EvaluationId id : pending_designs(/*requested=*/false)) open(id);
}

void Queue::want(const std::set<EvaluationId>& ids) {
  for (const EvaluationId id : pending_designs(/*requested=*/false)) {
    if (ids.contains(id) && wanted_.insert(id).second) open(id);
  }
}

void Queue::withdraw_requests() {
  for (const EvaluationId id : pending_designs(/*requested=*/true)) withdraw(id);
}

void Queue::add(const v1::Evaluation& design) {
  store_.evaluations().add(campaign_, design);
  open(design.id());
}

std::optional<TaskId> Queue::next(const TaskFilter& filter) {
  const Driver& driver = search_.driver();
  while (const std::optional<TaskId> task = pending_->first_ready(filter)) {
    const EvaluationId id = task->evaluation;
    if (search_.definition()->allows(driver.evaluations().at(id))) {
      const bool is_covered =
          pending_->has_begun(id) || driver.budget_covers(id, pending_->begun_designs());
      return is_covered ? task : std::nullopt;
    }
    withdraw(id);
  }
  return std::nullopt;
}

/// A design of which some case has been simulated stays in the store, and in the budget.
void Queue::withdraw(EvaluationId id) {
  store_.kept_results().restore(campaign_, id);
  const bool is_kept =
      is_running(id) || !store_.tasks().of(campaign_, id, TaskTable::Outputs::kSkipped).empty();
  search_.driver().withdraw(id);
  pending_->remove_design(id);
  store_.campaigns().set_checkpoint(campaign_, search_.driver().state().checkpoint);
  if (!is_kept) return store_.evaluations().withdraw(campaign_, id);
  const v1::Evaluation design = *store_.evaluations().find(campaign_, id);
  v1::Evaluation result = case_results_->assemble(design);
  result.set_status(v1::Evaluation::STATUS_INCOMPLETE);
  store_.evaluations().set_result(campaign_, result);
  search_.add_incomplete(design);
}

v1::Lease Queue::lease(TaskId task, WorkerId worker, std::uint32_t slot) {
  RunningAttempt attempt{.worker = worker, .started_time = unix_time()};
  attempt.lease.set_id(random_id());
  attempt.lease.set_campaign_id(campaign_);
  attempt.lease.set_evaluation(task.evaluation);
  attempt.lease.set_case_name(cases().name(task.case_index));
  attempt.lease.set_slot(slot);
  store_.attempts().add(attempt.lease, case_results_->version(task.case_index), worker,
                        attempt.started_time);
  pending_->start(task);
  running_[task] = attempt;
  return attempt.lease;
}

std::optional<TaskId> Queue::task_of(const v1::Lease& lease) const {
  const std::optional<CaseIndex> index = cases().find(lease.case_name());
  return index ? std::optional(TaskId{lease.evaluation(), *index}) : std::nullopt;
}

std::optional<TaskId> Queue::task_of(const AttemptRecord& attempt) const {
  const std::optional<TaskId> task = task_of(attempt.lease);
  return task && case_results_->version(task->case_index) == attempt.version ? task : std::nullopt;
}

bool Queue::is_held(const v1::Lease& lease) const {
  const std::optional<TaskId> task = task_of(lease);
  return task && running_.contains(*task) && running_.at(*task).lease.id() == lease.id();
}

std::optional<AttemptRecord> Queue::find_attempt(const v1::Lease& lease) const {
  for (AttemptRecord& record :
       store_.attempts().of(campaign_, lease.evaluation(), lease.case_name())) {
    if (record.lease.id() == lease.id() && record.lease.attempt() == lease.attempt()) return record;
  }
  return std::nullopt;
}

std::set<EvaluationId> Queue::running_designs() const {
  std::set<EvaluationId> ids;
  for (const auto& [task, attempt] : running_) ids.insert(ids.end(), task.evaluation);
  return ids;
}

bool Queue::is_running(EvaluationId id) const {
  const auto first = running_.lower_bound({id, 0});
  return first != running_.end() && first->first.evaluation == id;
}

std::vector<RunningAttempt> Queue::running_of(EvaluationId id) const {
  std::vector<RunningAttempt> attempts;
  for (auto each = running_.lower_bound({id, 0}); each != running_.lower_bound({id + 1, 0}); ++each)
    attempts.push_back(each->second);
  return attempts;
}

bool Queue::reinstate(const v1::Lease& lease) {
  if (is_held(lease)) return true;
  const std::optional<AttemptRecord> record = find_attempt(lease);
  const std::optional<TaskId> task = record ? task_of(*record) : std::nullopt;
  if (!task || record->attempt.outcome() != v1::Attempt::OUTCOME_LOST ||
      !pending_->contains(task->evaluation) || has_succeeded(*task)) {
    return false;
  }
  // Of two attempts, the one that began first is the nearer to its result.
  if (running_.contains(*task) && running_.at(*task).lease.attempt() < lease.attempt())
    return false;
  revoke(*task, v1::Attempt::OUTCOME_INTERRUPTED, "the worker of an earlier attempt came back");
  store_.attempts().reopen(lease);
  pending_->start(*task);
  running_[*task] = {record->lease, record->worker, record->attempt.started_time()};
  return true;
}

void Queue::interrupt(const std::string& cause) {
  while (!running_.empty()) {
    revoke(running_.begin()->first, v1::Attempt::OUTCOME_INTERRUPTED, cause);
  }
}

void Queue::interrupt(const std::string& cause, const std::set<std::string>& case_names) {
  for (const auto& [task, attempt] : std::map(running_)) {
    if (case_names.contains(attempt.lease.case_name()))
      revoke(task, v1::Attempt::OUTCOME_INTERRUPTED, cause);
  }
}

std::vector<RunningAttempt> Queue::take_revoked() {
  return std::exchange(revoked_, {});
}

void Queue::revoke(TaskId task, v1::Attempt::Outcome outcome, const std::string& cause) {
  const auto attempt = running_.find(task);
  if (attempt == running_.end()) return;
  store_.attempts().end(attempt->second.lease, outcome, cause);
  revoked_.push_back(attempt->second);
  put_back(task);
}

void Queue::put_back(TaskId task) {
  running_.erase(task);
  pending_->put_back(task);
}

}  // namespace sextant
