#include "server/campaign/pending_tasks.h"

#include <algorithm>

namespace sextant {

PendingTasks::PendingTasks(const Definition& definition)
    : cases_(definition.cases), by_case_(cases_.size()) {
  for (const JobType& type : definition.job_types) {
    for (const CaseIndex index : type.cases) by_case_[index].job_type = &by_job_type_[type.id];
  }
}

void PendingTasks::add_design(EvaluationId id, const std::vector<State>& states,
                              bool is_held_back) {
  Design& design = designs_[id];
  design.tasks.resize(cases_.size());
  for (CaseIndex index = 0; index < cases_.size(); ++index) {
    Task& task = design.tasks[index];
    task.waits_for = std::ranges::count_if(cases_.after(index), [&](CaseIndex earlier) {
      return states[earlier] != State::kSucceeded;
    });
    if (is_held_back) ++task.waits_for;
    task.state =
        states[index] == State::kWaiting && task.waits_for == 0 ? State::kReady : states[index];
    count(design, {id, index}, 1);
  }
}

void PendingTasks::remove_design(EvaluationId id) {
  auto removed = designs_.extract(id);
  for (CaseIndex index = 0; removed && index < cases_.size(); ++index)
    count(removed.mapped(), {id, index}, -1);
}

void PendingTasks::start(TaskId task) {
  if (contains(task.evaluation)) set_state(designs_.at(task.evaluation), task, State::kRunning);
}

void PendingTasks::put_back(TaskId task) {
  if (!contains(task.evaluation)) return;
  Design& design = designs_.at(task.evaluation);
  const bool must_wait = design.tasks[task.case_index].waits_for > 0;
  set_state(design, task, must_wait ? State::kWaiting : State::kReady);
}

void PendingTasks::succeed(TaskId task) {
  if (!contains(task.evaluation) || state(task) == State::kSucceeded) return;
  Design& design = designs_.at(task.evaluation);
  set_state(design, task, State::kSucceeded);
  for (const CaseIndex index : cases_.dependents(task.case_index)) {
    Task& dependent = design.tasks[index];
    if (--dependent.waits_for == 0 && dependent.state == State::kWaiting)
      set_state(design, {task.evaluation, index}, State::kReady);
  }
}

std::optional<TaskId> PendingTasks::first_ready(const TaskFilter& filter) const {
  if (filter.job_type && !by_job_type_.contains(*filter.job_type)) return std::nullopt;
  for (const TaskId& task : filter.job_type ? by_job_type_.at(*filter.job_type).heads : heads_) {
    if (!filter.accepts || filter.accepts(task.case_index)) return task;
  }
  return std::nullopt;
}

PendingTasks::State PendingTasks::state(TaskId task) const {
  return designs_.at(task.evaluation).tasks[task.case_index].state;
}

bool PendingTasks::have_all_succeeded(EvaluationId id) const {
  return designs_.at(id).succeeded == cases_.size();
}

std::int64_t PendingTasks::ready_for(const std::string& job_type) const {
  const auto found = by_job_type_.find(job_type);
  return found == by_job_type_.end() ? 0 : found->second.ready;
}

void PendingTasks::set_state(Design& design, TaskId task, State state) {
  count(design, task, -1);
  design.tasks[task.case_index].state = state;
  count(design, task, 1);
}

void PendingTasks::count(Design& design, TaskId task, int sign) {
  const State state = design.tasks[task.case_index].state;
  if (state == State::kReady) count_ready(task, sign);
  if (state == State::kWaiting || state == State::kReady) {
    by_case_[task.case_index].queued += sign;
    return;
  }
  if (state == State::kSucceeded) design.succeeded += sign;
  begun_designs_ -= design.begun > 0 ? 1 : 0;
  design.begun += sign;
  begun_designs_ += design.begun > 0 ? 1 : 0;
}

void PendingTasks::count_ready(TaskId task, int sign) {
  OfCase& own = by_case_[task.case_index];
  const auto heads = {&heads_, &own.job_type->heads};
  if (!own.ready.empty()) {
    for (std::set<TaskId>* each : heads) each->erase({*own.ready.begin(), task.case_index});
  }
  if (sign > 0) {
    own.ready.insert(task.evaluation);
  } else {
    own.ready.erase(task.evaluation);
  }
  own.job_type->ready += sign;
  if (own.ready.empty()) return;
  for (std::set<TaskId>* each : heads) each->insert({*own.ready.begin(), task.case_index});
}

}  // namespace sextant
