#include "server/campaign/queue.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/os/system.h"
#include "common/spec/fields.h"
#include "common/text/strings.h"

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

Queue::Queue(Store& store, CampaignId campaign, CampaignSearch& search)
    : store_(store), campaign_(campaign), search_(search) {}

const v1::SimulationSpec& Queue::rules() const {
  return search_.definition()->spec.simulation();
}

void Queue::load() {
  queued_.clear();
  running_.clear();
  store_.evaluations().visit(campaign_, 0, [this](const v1::Evaluation& evaluation) {
    search_.add(evaluation);
    if (evaluation.status() != v1::Evaluation::STATUS_QUEUED) return true;
    for (const AttemptRecord& record : store_.attempts().of(campaign_, evaluation.id())) {
      if (record.attempt.outcome() != v1::Attempt::OUTCOME_RUNNING) continue;
      running_[evaluation.id()] = {record.lease, record.worker, record.attempt.started_time()};
    }
    if (!running_.contains(evaluation.id())) queued_.insert(evaluation.id());
    return true;
  });
}

void Queue::add_round(const std::vector<Candidate>& round) {
  v1::Evaluation evaluation;
  evaluation.set_round(search_.evaluations().totals().rounds);
  for (const auto& [id, point] : round) {
    evaluation.set_id(id);
    evaluation.mutable_point()->Assign(point.begin(), point.end());
    store_.evaluations().add(campaign_, evaluation);
    queued_.insert(id);
  }
}

std::optional<EvaluationId> Queue::next() {
  Driver& driver = search_.driver();
  while (!queued_.empty()) {
    const EvaluationId id = *queued_.begin();
    if (search_.definition()->allows(driver.evaluations().at(id).point)) {
      return driver.budget_covers(id, std::ssize(running_)) ? std::optional(id) : std::nullopt;
    }
    store_.evaluations().withdraw(campaign_, id);
    driver.withdraw(id);
    queued_.erase(id);
    store_.campaigns().set_checkpoint(campaign_, driver.state().checkpoint);
  }
  return std::nullopt;
}

v1::Lease Queue::lease(EvaluationId id, WorkerId worker, std::uint32_t slot) {
  RunningAttempt running_attempt{.worker = worker, .started_time = unix_time()};
  running_attempt.lease.set_id(random_id());
  running_attempt.lease.set_campaign_id(campaign_);
  running_attempt.lease.set_evaluation(id);
  running_attempt.lease.set_attempt(
      static_cast<std::uint32_t>(store_.attempts().of(campaign_, id).size() + 1));
  running_attempt.lease.set_slot(slot);
  store_.attempts().add(running_attempt.lease, worker, running_attempt.started_time);
  queued_.erase(id);
  running_[id] = running_attempt;
  return running_attempt.lease;
}

bool Queue::is_held(const v1::Lease& lease) const {
  const auto running_attempt = running_.find(lease.evaluation());
  return running_attempt != running_.end() && running_attempt->second.lease.id() == lease.id();
}

std::optional<AttemptRecord> Queue::find_attempt(const v1::Lease& lease) const {
  if (!search_.evaluations().contains(lease.evaluation())) return std::nullopt;
  for (AttemptRecord& record : store_.attempts().of(campaign_, lease.evaluation())) {
    if (record.lease.id() == lease.id() && record.lease.attempt() == lease.attempt()) return record;
  }
  return std::nullopt;
}

std::uint32_t Queue::count_attempts(EvaluationId id, v1::Attempt::Outcome outcome) const {
  return static_cast<std::uint32_t>(std::ranges::count_if(
      store_.attempts().of(campaign_, id), [outcome](const AttemptRecord& record) {
        return !record.is_void && record.attempt.outcome() == outcome;
      }));
}

bool Queue::accept(const v1::Report& report) {
  const std::optional<AttemptRecord> record = find_attempt(report.lease());
  if (!record) return false;
  const v1::Attempt::Outcome outcome = record->attempt.outcome();
  if (outcome != v1::Attempt::OUTCOME_OK && outcome != v1::Attempt::OUTCOME_FAILED) {
    take_result(report);
  }
  return true;
}

void Queue::take_result(const v1::Report& report) {
  const v1::Lease& lease = report.lease();
  const EvaluationId id = lease.evaluation();
  const bool succeeded = report.failure().empty();
  const bool is_late = !is_held(lease);
  // A late failure may be the doing of whatever cut its worker off, so the next attempt decides.
  if (search_.evaluations().at(id).outcome == Outcome::kSucceeded || (is_late && !succeeded))
    return;

  store_.attempts().end(lease, succeeded ? v1::Attempt::OUTCOME_OK : v1::Attempt::OUTCOME_FAILED,
                        report.failure(), report.seconds());
  store_.attempts().add_logs(lease, report);
  if (is_late) {
    revoke(id, v1::Attempt::OUTCOME_INTERRUPTED, "an earlier attempt gave the result");
  } else {
    requeue(id);
  }
  if (succeeded || count_attempts(id, v1::Attempt::OUTCOME_FAILED) > rules().retries()) {
    settle(result_of(report), lease.attempt());
  }
}

void Queue::lose(const v1::Lease& lease, const AttemptLoss& loss) {
  const EvaluationId id = lease.evaluation();
  const bool is_last = loss.counts && is_last_attempt(lease);
  store_.attempts().end(lease,
                        loss.counts ? v1::Attempt::OUTCOME_LOST : v1::Attempt::OUTCOME_INTERRUPTED,
                        loss.cause);
  requeue(id);
  if (!is_last) return;
  if (loss.is_shared) {
    suspects_.insert(id);
    return;
  }
  // The culprit is found.
  if (suspects_.contains(id)) suspects_.clear();
  const std::uint32_t losses = count_attempts(id, v1::Attempt::OUTCOME_LOST);
  settle(
      failure_of(id, fmt::format("{} lost while simulating this design (max_attempts), perhaps for "
                                 "lack of memory; the last time, {}",
                                 losses == 1 ? "a worker was" : counted(losses, "worker") + " were",
                                 loss.cause)),
      lease.attempt());
}

bool Queue::is_last_attempt(const v1::Lease& lease) const {
  const std::uint32_t limit = with_defaults(rules()).max_attempts();
  return limit > 0 && is_held(lease) &&
         count_attempts(lease.evaluation(), v1::Attempt::OUTCOME_LOST) + 1 >= limit;
}

bool Queue::reinstate(const v1::Lease& lease) {
  if (is_held(lease)) return true;
  const EvaluationId id = lease.evaluation();
  const std::optional<AttemptRecord> record = find_attempt(lease);
  if (!record || record->attempt.outcome() != v1::Attempt::OUTCOME_LOST ||
      search_.evaluations().at(id).outcome != Outcome::kPending) {
    return false;
  }
  // Of two attempts, the one that began first is the nearer to its result.
  if (running_.contains(id) && running_.at(id).lease.attempt() < lease.attempt()) return false;
  revoke(id, v1::Attempt::OUTCOME_INTERRUPTED, "the worker of an earlier attempt came back");
  store_.attempts().reopen(lease);
  queued_.erase(id);
  running_[id] = {record->lease, record->worker, record->attempt.started_time()};
  return true;
}

void Queue::interrupt(const std::string& cause) {
  while (!running_.empty()) {
    revoke(running_.begin()->first, v1::Attempt::OUTCOME_INTERRUPTED, cause);
  }
}

void Queue::fail(EvaluationId id, const std::string& cause) {
  const std::uint32_t attempt = running_.contains(id) ? running_.at(id).lease.attempt() : 0;
  revoke(id, v1::Attempt::OUTCOME_FAILED, cause);
  settle(failure_of(id, cause), attempt);
}

std::vector<RunningAttempt> Queue::take_revoked() {
  return std::exchange(revoked_, {});
}

void Queue::revoke(EvaluationId id, v1::Attempt::Outcome outcome, const std::string& cause) {
  const auto running_attempt = running_.find(id);
  if (running_attempt == running_.end()) return;
  store_.attempts().end(running_attempt->second.lease, outcome, cause);
  revoked_.push_back(running_attempt->second);
  requeue(id);
}

void Queue::requeue(EvaluationId id) {
  running_.erase(id);
  queued_.insert(id);
}

void Queue::settle(v1::Evaluation result, std::uint32_t attempt) {
  const Evaluation& entry = search_.evaluations().at(result.id());
  const bool had_failed = entry.outcome == Outcome::kFailed;
  result.mutable_point()->Assign(entry.point.begin(), entry.point.end());
  store_.evaluations().set_result(campaign_, result, attempt);
  search_.settle(result);
  if (had_failed) store_.campaigns().set_checkpoint(campaign_, search_.driver().state().checkpoint);
  queued_.erase(result.id());
  suspects_.erase(result.id());
}

}  // namespace sextant
