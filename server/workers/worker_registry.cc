#include "server/workers/worker_registry.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>
#include <utility>

#include "common/os/log.h"
#include "common/os/process.h"
#include "common/spec/task_words.h"
#include "common/state_folder/campaign_folder.h"
#include "common/state_folder/paths.h"
#include "common/text/duration.h"
#include "common/text/strings.h"
#include "server/workers/run_folders.h"

namespace sextant {
namespace {

/// So that a few may be late before a lease runs out.
constexpr double kHeartbeatsInALease = 6.0;
/// A worker in trouble is tried again after a second, and ever more rarely up to this.
constexpr double kLongestBackOffSeconds = 30.0;

WorkerRecord record_of(const v1::Hello& hello) {
  WorkerRecord record{.hello = hello};
  record.hello.clear_leases();
  record.hello.clear_reports();
  if (hello.has_seconds_left()) record.end_time = unix_time() + hello.seconds_left();
  return record;
}

}  // namespace

WorkerRegistry::WorkerRegistry(Store& store, Effects& effects, const ServerConfig& config,
                               Campaigns& campaigns)
    : store_(store),
      effects_(effects),
      config_(config),
      campaigns_(campaigns),
      spool_(config.folder) {
  for (const auto& [campaign_id, campaign] : campaigns_) {
    if (!campaign.is_active()) continue;
    for (const AttemptRecord& running_attempt : store.attempts().running(campaign_id)) {
      if (!workers_.contains(running_attempt.worker)) {
        workers_[running_attempt.worker] = {.record = store_.workers().get(running_attempt.worker),
                                            .is_from_last_coordinator = true};
      }
      workers_[running_attempt.worker].leases[running_attempt.lease.id()] = running_attempt.lease;
    }
  }
}

void WorkerRegistry::receive(const std::shared_ptr<WorkerSession>& session,
                             const v1::WorkerMessage& message) {
  const auto known = sessions_.find(session.get());
  if (known == sessions_.end()) {
    if (message.has_hello() && message.hello().slots() > 0)
      return welcome(session, message.hello());
    return session->close("a session begins with a Hello that offers slots");
  }
  WorkerState& worker = workers_.at(known->second);
  worker.silent_seconds = 0.0;
  worker.is_suspended = false;
  if (message.heartbeat().has_seconds_left())
    worker.record.end_time = unix_time() + message.heartbeat().seconds_left();
  if (message.has_report()) take_report(worker, message.report());
  if (message.has_release()) take_release(worker, message.release());
  if (message.has_logs()) take_logs(message.logs());
  if (message.has_goodbye()) {
    logging::info("worker {} leaves: {}", worker.hello().name(), message.goodbye().reason());
    worker.is_leaving = true;
    for (const auto& [id, lease] : std::exchange(worker.leases, {})) {
      lose_lease(lease, {.cause = "its worker left: " + message.goodbye().reason()});
    }
  }
}

void WorkerRegistry::welcome(const std::shared_ptr<WorkerSession>& session,
                             const v1::Hello& hello) {
  store_.workers().add(record_of(hello));
  WorkerState& worker = workers_[hello.worker_id()];
  drop_session(worker, "the worker has opened another session");
  worker = {.record = store_.workers().get(hello.worker_id()),
            .session = session,
            .leases = worker.leases};
  worker.record.end_time = record_of(hello).end_time;
  sessions_[session.get()] = hello.worker_id();
  logging::info("worker {} has connected, with {}", hello.name(), counted(hello.slots(), "slot"));

  v1::CoordinatorMessage message;
  message.mutable_welcome()->set_heartbeat_seconds(config_.lease.count() / kHeartbeatsInALease);
  send(worker, std::move(message));
  for (const v1::Report& report : hello.reports()) take_report(worker, report);
  reconcile_leases(worker, hello);
}

/// The worker knows best which simulations it runs. Those that are no longer wanted are revoked.
void WorkerRegistry::reconcile_leases(WorkerState& worker, const v1::Hello& hello) {
  std::map<std::int64_t, v1::Lease> unclaimed = std::exchange(worker.leases, {});
  for (const v1::Lease& lease : hello.leases()) {
    unclaimed.erase(lease.id());
    worker.leases[lease.id()] = lease;
    Campaign* campaign = campaign_of(lease);
    // The result for a campaign that cannot be loaded waits in the spool.
    const auto stored = campaigns_.find(lease.campaign_id());
    if (stored == campaigns_.end() || stored->second.is_finished() ||
        (campaign != nullptr && !campaign->queue().reinstate(lease))) {
      revoke(worker, lease);
    }
  }
  for (const auto& [id, lease] : unclaimed) {
    lose_lease(lease, {.cause = "the connection broke before it could start"});
  }
}

void WorkerRegistry::take_report(WorkerState& worker, const v1::Report& report) {
  worker.leases.erase(report.lease().id());
  if (!std::exchange(worker.problem, "").empty()) {
    worker.back_off_seconds = worker.seconds_between_retries = worker.retry_at = 0.0;
    worker.retried_leases.clear();
    store_.workers().set_problem(worker.hello().worker_id(), "");
  }
  v1::CoordinatorMessage message;
  *message.mutable_acknowledgement() = accept(report);
  if (!message.acknowledgement().is_unknown() && !report.failure().empty()) {
    logging::warning("{}: {} failed on {}: {}", campaign_of(report.lease())->name(),
                     task_in_words(report.lease().evaluation(), report.lease().case_name()),
                     worker.hello().name(), report.failure());
  }
  send(worker, std::move(message));
}

v1::Acknowledgement WorkerRegistry::accept(const v1::Report& report) {
  v1::Acknowledgement acknowledgement;
  *acknowledgement.mutable_lease() = report.lease();
  Campaign* campaign = campaign_of(report.lease());
  const std::optional<EvaluationId> best_before =
      campaign != nullptr ? campaign->evaluations().best() : std::nullopt;
  if (campaign != nullptr && campaign->accept(report)) {
    *acknowledgement.mutable_discard() =
        discard_after_result(*campaign, report.lease().evaluation(), best_before);
  } else {
    acknowledgement.set_is_unknown(true);
  }
  return acknowledgement;
}

void WorkerRegistry::take_release(WorkerState& worker, const v1::Release& release) {
  worker.leases.erase(release.lease().id());
  const bool counts = !release.mishap().empty();
  const std::string cause = counts ? release.mishap() : release.problem();
  lose_lease(release.lease(), {counts, cause.empty() ? worker.end_of_job() : cause});
  Campaign* campaign = campaign_of(release.lease());
  if (campaign != nullptr && campaign->queue().knows(release.lease())) {
    if (release.has_traces()) store_.attempts().add_logs(release.lease(), release.traces());
    v1::CoordinatorMessage message;
    v1::Acknowledgement& acknowledgement = *message.mutable_acknowledgement();
    *acknowledgement.mutable_lease() = release.lease();
    *acknowledgement.mutable_discard() = discard_after_release(*campaign, release.lease());
    send(worker, std::move(message));
  }
  const bool was_retry = worker.retried_leases.erase(release.lease().id()) > 0;
  if (release.problem().empty()) return;
  // Twice its time, since a full disk may have ended it early.
  if (was_retry) worker.seconds_between_retries = 2 * release.traces().seconds();
  logging::warning("worker {} cannot work: {}", worker.hello().name(), release.problem());
  worker.problem = release.problem();
  store_.workers().set_problem(worker.hello().worker_id(), worker.problem);
  if (steady_time() < worker.retry_at) return;
  worker.back_off_seconds = std::clamp(2 * worker.back_off_seconds, 1.0, kLongestBackOffSeconds);
  worker.retry_at = steady_time() + worker.back_off_seconds;
}

void WorkerRegistry::take_logs(const v1::Logs& logs) {
  if (const auto request = logs_requests_.extract(logs.query_id())) request.mapped().take(logs);
}

void WorkerRegistry::disconnect(const WorkerSession* session) {
  const auto known = sessions_.find(session);
  if (known != sessions_.end()) drop_session(workers_.at(known->second), "the session has ended");
}

void WorkerRegistry::drop_session(WorkerState& worker, const std::string& reason) {
  if (!worker.session) return;
  sessions_.erase(worker.session.get());
  std::erase_if(logs_requests_, [&](const auto& request) {
    return request.second.worker == worker.hello().worker_id();
  });
  effects_.after_commit(
      [session = std::exchange(worker.session, nullptr), reason] { session->close(reason); });
}

void WorkerRegistry::pass_time(double seconds) {
  std::vector<std::pair<WorkerId, AttemptLoss>> lost;
  for (auto& [id, worker] : workers_) {
    if (!worker.is_suspended) worker.silent_seconds += seconds;
    if (auto loss = find_loss(worker)) lost.emplace_back(id, std::move(*loss));
  }
  for (const auto& [id, loss] : lost) give_up(id, loss);
}

std::optional<AttemptLoss> WorkerRegistry::find_loss(const WorkerState& worker) const {
  if (!worker.session && worker.leases.empty()) return AttemptLoss{};
  const bool counts = unix_time() < worker.record.end_time.value_or(kInfinity);
  if (worker.silent_seconds > config_.lease.count()) {
    return AttemptLoss{counts, fmt::format("its worker {} was silent for {}", worker.hello().name(),
                                           format_duration(config_.lease.count()))};
  }
  // For a pool's worker SLURM is asked instead, since it can also tell why.
  if (!worker.session && worker.hello().pool().empty() &&
      liveness_of(worker.hello().process()) == Liveness::kGone) {
    // One that died together with the last coordinator did not die of its design.
    return AttemptLoss{counts && !worker.is_from_last_coordinator,
                       fmt::format("its worker {} died", worker.hello().name())};
  }
  return std::nullopt;
}

void WorkerRegistry::end_job(const std::string& pool_name, const std::string& job_id,
                             const AttemptLoss& loss) {
  std::vector<WorkerId> ids;
  for (const auto& [id, worker] : workers_) {
    if (worker.hello().pool() == pool_name && worker.hello().job_id() == job_id) ids.push_back(id);
  }
  for (const WorkerId id : ids) give_up(id, loss);
}

void WorkerRegistry::set_suspended_jobs(const std::string& pool_name,
                                        const std::set<std::string>& job_ids) {
  for (auto& [id, worker] : workers_) {
    if (worker.hello().pool() != pool_name) continue;
    const bool is_suspended = job_ids.contains(worker.hello().job_id());
    // Once it is resumed, it has a whole lease to come back.
    if (std::exchange(worker.is_suspended, is_suspended) && !is_suspended)
      worker.silent_seconds = 0.0;
  }
}

bool WorkerRegistry::has_missed_heartbeats(const WorkerState& worker) const {
  constexpr double kMissed = 2.0;
  return worker.silent_seconds > kMissed * config_.lease.count() / kHeartbeatsInALease;
}

void WorkerRegistry::give_up(WorkerId id, AttemptLoss loss) {
  WorkerState& worker = workers_.at(id);
  const auto is_last_attempt = [this](const v1::Lease& lease) {
    const Campaign* campaign = campaign_of(lease);
    return campaign != nullptr && campaign->queue().is_last_attempt(lease);
  };
  loss.is_shared = std::ranges::count_if(std::views::values(worker.leases), is_last_attempt) > 1;
  for (const auto& [lease_id, lease] : worker.leases) lose_lease(lease, loss);
  drop_session(worker, "the coordinator has given the worker up");
  workers_.erase(id);
}

bool WorkerRegistry::take_spooled_result(const v1::Lease& lease) {
  const std::optional<v1::Report> report = spool_.find(lease);
  if (!report) return false;
  // Its worker shared the state folder, and may no longer be there to tidy up.
  effects_.in_background(
      Effects::Kind::kCommand, lifetime_,
      [spool = spool_, runs = runs_folder(config_.folder), taken = accept(*report)] {
        remove_folders(runs, taken.discard());
        spool.remove(taken.lease());
        return nullptr;
      });
  return true;
}

void WorkerRegistry::lose_lease(const v1::Lease& lease, const AttemptLoss& loss) {
  Campaign* campaign = campaign_of(lease);
  if (campaign == nullptr || !campaign->queue().is_held(lease)) return;
  if (take_spooled_result(lease)) return;
  logging::info("{}: {} has no result: {}", campaign->name(),
                task_in_words(lease.evaluation(), lease.case_name()), loss.cause);
  campaign->queue().lose(lease, loss);
}

void WorkerRegistry::dismiss(WorkerState& worker, const std::string& reason) {
  worker.is_leaving = true;
  v1::CoordinatorMessage message;
  message.mutable_dismissal()->set_reason(reason);
  send(worker, std::move(message));
}

void WorkerRegistry::send_revocations() {
  for (auto& [id, campaign] : campaigns_) {
    if (!campaign.is_loaded()) continue;
    for (const RunningAttempt& running_attempt : campaign.queue().take_revoked()) {
      const auto worker = workers_.find(running_attempt.worker);
      if (worker != workers_.end()) revoke(worker->second, running_attempt.lease);
    }
  }
}

void WorkerRegistry::revoke(const WorkerState& worker, const v1::Lease& lease) {
  v1::CoordinatorMessage message;
  *message.mutable_revocation() = lease;
  send(worker, std::move(message));
}

bool WorkerRegistry::ask_for_logs(WorkerId id, v1::LogsQuery query,
                                  std::function<void(const v1::Logs&)> take) {
  const auto worker = workers_.find(id);
  if (worker == workers_.end() || !worker->second.session) return false;
  query.set_id(random_id());
  logs_requests_[query.id()] = {.worker = id, .take = std::move(take)};
  v1::CoordinatorMessage message;
  *message.mutable_logs_query() = std::move(query);
  send(worker->second, std::move(message));
  return true;
}

void WorkerRegistry::send(const WorkerState& worker, v1::CoordinatorMessage message) {
  if (!worker.session) return;
  effects_.after_commit(
      [session = worker.session, message = std::move(message)] { session->send(message); });
}

WorkerRegistry::Capacity WorkerRegistry::capacity_for(const Campaign& campaign) const {
  Capacity capacity;
  for (const auto& [id, worker] : workers_) {
    if (!worker.is_present() || !worker.serves(campaign)) continue;
    ++capacity.workers;
    capacity.slots += worker.hello().slots();
  }
  return capacity;
}

Campaign* WorkerRegistry::campaign_of(const v1::Lease& lease) {
  const auto campaign = campaigns_.find(lease.campaign_id());
  return campaign == campaigns_.end() || !campaign->second.try_to_load() ? nullptr
                                                                         : &campaign->second;
}

}  // namespace sextant
