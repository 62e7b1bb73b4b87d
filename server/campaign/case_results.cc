#include "server/campaign/case_results.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/spec/case_coverage.h"
#include "common/spec/case_outputs.h"
#include "common/spec/digest.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

bool has_succeeded_task(const std::optional<TaskRecord>& task) {
  return task && task->has_succeeded();
}

/// With only their ids, statuses and failures. The store cannot be changed while it is visited.
std::vector<v1::Evaluation> stored_designs(Store& store, CampaignId campaign) {
  std::vector<v1::Evaluation> designs;
  store.evaluations().visit(
      campaign, 0,
      [&](const v1::Evaluation& stored) {
        v1::Evaluation& design = designs.emplace_back();
        design.set_id(stored.id());
        design.set_status(stored.status());
        design.set_failure(stored.failure());
        design.set_failed_case(stored.failed_case());
        return true;
      },
      EvaluationTable::Lists::kSkipped);
  return designs;
}

void fail_in_case(const std::string& case_name, const std::string& cause, v1::Evaluation& design) {
  design.set_status(v1::Evaluation::STATUS_FAILED);
  design.set_failed_case(case_name);
  design.set_failure(failure_in_case(case_name, cause));
}

}  // namespace

CaseResults::CaseResults(Store& store, CampaignId campaign, const Cases& cases)
    : store_(store), campaign_(campaign), cases_(cases), known_(cases.size()) {
  for (const auto& [name, version] : store.cases().versions(campaign)) {
    if (const auto index = cases.find(name)) known_[*index].version = version;
  }
  for (const auto& [name, outputs] : store.cases().outputs(campaign)) {
    if (const auto index = cases.find(name)) known_[*index].outputs = outputs;
  }
  const auto count = static_cast<std::int64_t>(Durations::kKept * cases.size());
  for (const TaskDuration& task : store.tasks().latest_durations(campaign, count)) {
    const std::optional<CaseIndex> index = cases.find(task.case_name);
    if (index && task.version == version(*index)) known_[*index].durations.add(task.seconds);
  }
  for (const ReadingRecord& reading : store.readings().of(campaign)) {
    const std::optional<CaseIndex> index = cases.find(reading.case_name);
    if (index && reading.version == version(*index)) changed_readings_.add(reading);
  }
}

TaskResults CaseResults::of(EvaluationId id, TaskTable::Outputs outputs) const {
  TaskResults results(cases_.size());
  for (TaskRecord& task : store_.tasks().of(campaign_, id, outputs)) {
    const std::optional<CaseIndex> index = cases_.find(task.case_name);
    if (index && task.version == version(*index)) results[*index] = std::move(task);
  }
  return results;
}

std::optional<TaskRecord> CaseResults::find(TaskId task) const {
  return store_.tasks().find(campaign_, task.evaluation, cases_.name(task.case_index),
                             version(task.case_index));
}

bool CaseResults::suffices(TaskId task, const std::optional<TaskRecord>& stored) const {
  // `stored` may have been read without its outputs.
  return has_succeeded_task(stored) &&
         (stored->attempt > 0 || failure_of(task.case_index, find(task).value()).empty());
}

bool CaseResults::is_needed(CaseIndex index) const {
  if (!cases_.own_outputs(index).empty()) return true;
  if (known_[index].outputs) return !known_[index].outputs->empty();
  // An import has no column for a case that only makes a mesh for others.
  return !cases_.shared_outputs().empty() && cases_.dependents(index).empty();
}

std::vector<std::string> CaseResults::notes() const {
  for (CaseIndex index = 0; index < cases_.size(); ++index) {
    // After an import, a case that only prepares others may not have run yet.
    if (!known_[index].outputs && cases_.dependents(index).empty()) return {};
  }
  return notes_on_coverage(cases_, [this](CaseIndex index, const std::string& output) {
    return known_[index].outputs && known_[index].outputs->contains(output);
  });
}

std::string CaseResults::lack_in(CaseIndex index, const v1::Evaluation& result) const {
  if (!known_[index].outputs) return {};
  for (const std::string& name : *known_[index].outputs) {
    if (!has_output(result, name)) {
      return fmt::format("the output {} is missing, although this case gave it for another design",
                         in_quotes(name));
    }
  }
  return {};
}

std::string CaseResults::failure_of(CaseIndex index, const TaskRecord& task) const {
  if (!task.has_succeeded()) return task.result.failure();
  for (const auto& [place, name] : cases_.own_outputs(index)) {
    if (!has_output(task.result, name) && !cases_.number(index, name))
      return fmt::format("the output {} is missing", in_quotes(name));
  }
  return lack_in(index, task.result);
}

bool CaseResults::learn(CaseIndex index, const v1::Evaluation& result) {
  std::optional<std::set<std::string>>& outputs = known_[index].outputs;
  bool is_new = !outputs;
  if (!outputs) outputs.emplace();
  for (const auto& [place, name] : cases_.shared_outputs()) {
    if (has_output(result, name) && outputs->insert(name).second) is_new = true;
  }
  if (is_new) store_.cases().add_outputs(campaign_, cases_.name(index), *outputs);
  return is_new;
}

bool CaseResults::add(TaskId task, const v1::Evaluation& result, std::uint32_t attempt) {
  const CaseIndex index = task.case_index;
  store_.tasks().put(campaign_, task.evaluation,
                     {cases_.name(index), version(index), attempt, result});
  if (!result.failure().empty()) return false;
  if (result.has_seconds()) known_[index].durations.add(result.seconds());
  const bool had_succeeded = known_[index].outputs.has_value();
  const bool was_needed = is_needed(index);
  if (!learn(index, result)) return false;
  if (had_succeeded || is_needed(index) == was_needed) return had_succeeded;
  // Each of thousands of cases may get here once, so the designs are read only if one can change.
  return store_.evaluations().any_lacks_task(
      campaign_, was_needed ? v1::Evaluation::STATUS_INCOMPLETE : v1::Evaluation::STATUS_OK,
      cases_.name(index), version(index));
}

void CaseResults::add_readings(TaskId task, const v1::Report& report) {
  if (report.tables().empty()) return;
  Case one = cases_.resolve(task.case_index);
  for (v1::OutputSpec& output : one.outputs) {
    const auto table = report.tables().find(output.name());
    if (table == report.tables().end()) continue;
    output.clear_noise();
    const ReadingRecord reading{
        cases_.name(task.case_index),          version(task.case_index), output.name(),
        digest_of(output.SerializeAsString()), task.evaluation,          table->second};
    if (changed_readings_.add(reading)) store_.readings().add(campaign_, reading);
  }
}

v1::Evaluation CaseResults::assemble(const v1::Evaluation& design) const {
  const TaskResults tasks = of(design.id(), TaskTable::Outputs::kRead);
  v1::Evaluation result;
  result.set_id(design.id());
  result.set_status(v1::Evaluation::STATUS_OK);
  std::vector<const v1::Evaluation*> successes(cases_.size());
  std::vector<double> seconds(cases_.size());
  bool is_complete = true;
  for (CaseIndex index = 0; index < cases_.size(); ++index) {
    const std::optional<TaskRecord>& task = tasks[index];
    const std::string failure = task ? failure_of(index, *task) : "";
    // What an imported table lacks was left out of it, which says nothing of the design.
    if (!task || (task->attempt == 0 && !failure.empty())) {
      is_complete = is_complete && !is_needed(index);
    } else if (!failure.empty() &&
               (result.failure().empty() || cases_.name(index) == design.failed_case())) {
      fail_in_case(cases_.name(index), failure, result);
    }
    if (has_succeeded_task(task)) successes[index] = &task->result;
    if (task) seconds[index] = task->result.seconds();
  }
  // It was killed, or imported as a failure.
  if (design.status() == v1::Evaluation::STATUS_FAILED && design.failed_case().empty()) {
    result.set_status(design.status());
    result.set_failure(design.failure());
    result.clear_failed_case();
  }
  const bool has_failed = result.status() == v1::Evaluation::STATUS_FAILED;
  if (!has_failed && !is_complete) result.set_status(v1::Evaluation::STATUS_INCOMPLETE);
  const std::optional<CaseIndex> too_large =
      add_case_outputs(cases_, successes, is_complete && !has_failed, result);
  if (too_large && !has_failed) fail_in_case(cases_.name(*too_large), too_many_numbers(), result);
  if (const double all = cases_.critical_path(seconds); all > 0) result.set_seconds(all);
  return result;
}

v1::Evaluation CaseResults::without_folder(TaskId task, const std::string& cause) const {
  v1::Evaluation design;
  design.set_id(task.evaluation);
  design = assemble(design);
  fail_in_case(cases_.name(task.case_index), "which ran again since its folder was gone, " + cause,
               design);
  return design;
}

bool CaseResults::reassemble() {
  const std::vector<v1::Evaluation> designs = stored_designs(store_, campaign_);
  store_.cases().clear_outputs(campaign_);
  for (Known& each : known_) each.outputs.reset();
  std::set<EvaluationId> finished;
  for (const v1::Evaluation& design : designs) {
    const TaskResults tasks = of(design.id(), TaskTable::Outputs::kRead);
    for (CaseIndex index = 0; index < cases_.size(); ++index) {
      if (has_succeeded_task(tasks[index])) learn(index, tasks[index]->result);
    }
    if (std::ranges::all_of(tasks, has_succeeded_task)) finished.insert(design.id());
  }

  bool has_changed = false;
  for (const v1::Evaluation& design : designs) {
    const bool is_pending = design.status() == v1::Evaluation::STATUS_QUEUED;
    if (is_pending && !finished.contains(design.id())) continue;
    const v1::Evaluation result = assemble(design);
    if (is_pending && result.status() == v1::Evaluation::STATUS_INCOMPLETE) continue;
    has_changed = has_changed || result.status() != design.status();
    store_.evaluations().set_result(campaign_, result);
  }
  return has_changed;
}

void CaseResults::forget_failures(EvaluationId id) {
  TaskResults tasks = of(id, TaskTable::Outputs::kRead);
  for (CaseIndex index = 0; index < cases_.size(); ++index) {
    if (!tasks[index] || failure_of(index, *tasks[index]).empty()) continue;
    store_.tasks().remove(campaign_, id, *tasks[index]);
    tasks[index].reset();
  }
  if (!std::ranges::all_of(tasks, has_succeeded_task)) return;
  for (const std::optional<TaskRecord>& task : tasks) store_.tasks().remove(campaign_, id, *task);
}

}  // namespace sextant
