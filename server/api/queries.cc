// The requests that change nothing.

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <future>

#include "common/os/files.h"
#include "common/spec/check_spec.h"
#include "common/spec/spec_version.h"
#include "common/state_folder/campaign_folder.h"
#include "common/text/encoding.h"
#include "server/api/requests.h"
#include "server/base/refusal.h"
#include "server/campaign/editing.h"
#include "server/campaign/history.h"
#include "server/campaign/insight.h"
#include "server/campaign/views.h"
#include "server/pool/job_request.h"
#include "server/workers/run_folders.h"

namespace sextant {
namespace {

/// Raw outputs by evaluation, read a page at a time so that the engine is never held up for long.
class OutputReader {
 public:
  OutputReader(const Backend& backend, CampaignId campaign)
      : backend_(backend), campaign_(campaign) {}

  Outputs outputs_of(EvaluationId id) {
    if (!page_.contains(id))
      backend_.engine.call([&](Coordinator& /*coordinator*/) { read_from(id); });
    return page_[id];
  }

  v1::Evaluation whole_result(EvaluationId id) {
    return backend_.engine.call([&](Coordinator& /*coordinator*/) {
      return backend_.store.evaluations().find(campaign_, id).value_or(v1::Evaluation());
    });
  }

 private:
  void read_from(EvaluationId first) {
    constexpr std::size_t kPageSize = 1000;
    page_.clear();
    backend_.store.evaluations().visit(
        campaign_, first - 1,
        [this](const v1::Evaluation& evaluation) {
          page_[evaluation.id()].insert(evaluation.outputs().begin(), evaluation.outputs().end());
          return page_.size() < kPageSize;
        },
        EvaluationTable::Lists::kSkipped);
  }

  const Backend& backend_;
  CampaignId campaign_;
  std::map<EvaluationId, Outputs> page_;
};

std::size_t index_of_success(const Campaign& campaign, EvaluationId id) {
  if (evaluation_view(campaign, id, Logs::kNone).has_objective())
    return campaign.evaluations().index_of(id);
  throw Refusal(Refusal::Kind::kNotNow,
                fmt::format("evaluation {} has not succeeded, so there is nothing to explain", id));
}

v1::LogsQuery query_for(const RunningAttempt& running_attempt, const v1::ReadLogsRequest& request) {
  v1::LogsQuery query;
  *query.mutable_lease() = running_attempt.lease;
  const bool goes_on = request.attempt() == running_attempt.lease.attempt();
  if (request.has_stdout_offset()) query.set_stdout_offset(goes_on ? request.stdout_offset() : 0);
  if (request.has_stderr_offset()) query.set_stderr_offset(goes_on ? request.stderr_offset() : 0);
  return query;
}

}  // namespace

void load_campaign(const Backend& backend, const std::string& name) {
  while (!backend.engine.call(
      [&](Coordinator& coordinator) { return coordinator.load_a_part_of(name); }))
    continue;
}

v1::ListCampaignsResponse handle(const Backend& backend,
                                 const v1::ListCampaignsRequest& /*request*/) {
  std::vector<std::pair<std::string, bool>> were_loaded;
  backend.engine.call([&](Coordinator& coordinator) {
    for (const auto& [id, campaign] : coordinator.campaigns())
      were_loaded.emplace_back(campaign.name(), campaign.is_loaded());
  });
  v1::ListCampaignsResponse response;
  for (const auto& each : were_loaded) {
    load_campaign(backend, each.first);
    backend.engine.call([&](Coordinator& coordinator) {
      Campaign* campaign = coordinator.find(each.first);
      if (campaign == nullptr) return;
      *response.add_campaigns() = coordinator.status_of(*campaign);
      // All of them together may not fit.
      if (!each.second) campaign->unload();
    });
  }
  return response;
}

v1::CampaignSpec handle(const Backend& backend, const v1::GetCampaignRequest& request) {
  return backend.engine.call([&](Coordinator& coordinator) {
    const Campaign& campaign = coordinator.campaign(request.name());
    if (request.revision() != 0) return spec_of_revision(campaign, request);
    return request.with_file_contents() ? campaign.whole_spec() : campaign.spec();
  });
}

v1::CampaignHistory handle(const Backend& backend, const v1::GetHistoryRequest& request) {
  load_campaign(backend, request.name());
  return backend.engine.call([&](Coordinator& coordinator) {
    v1::CampaignHistory history = history_view(coordinator.campaign(request.name()));
    for (const auto& [id, other] : coordinator.campaigns()) {
      // A campaign that was set aside has its first name in its stored spec.
      if (other.name().starts_with(request.name() + ".") &&
          backend.store.specs()
                  .find(id, backend.store.specs().submissions(id).front().revision,
                        SpecTable::Files::kSkipped)
                  ->name() == request.name())
        history.add_earlier_campaigns(other.name());
    }
    return history;
  });
}

v1::CampaignStatus handle(const Backend& backend, const v1::GetStatusRequest& request) {
  constexpr double kLongestWait = 60.0;
  const double wait =
      request.wait_seconds() > 0 ? std::min(request.wait_seconds(), kLongestWait) : 0;
  const double deadline = steady_time() + wait;
  while (true) {
    load_campaign(backend, request.name());
    const std::int64_t activity_changes = backend.engine.activity_changes();
    v1::CampaignStatus status = backend.engine.call([&](Coordinator& coordinator) {
      return coordinator.status_of(coordinator.campaign(request.name()));
    });
    const bool is_active =
        status.state() == v1::CampaignStatus::STATE_RUNNING || status.running() > 0;
    if (!is_active || steady_time() >= deadline) return status;
    backend.engine.await_activity_change(activity_changes, Seconds(deadline - steady_time()));
  }
}

v1::ListEvaluationsResponse handle(const Backend& backend,
                                   const v1::ListEvaluationsRequest& request) {
  load_campaign(backend, request.name());
  return backend.engine.call([&](Coordinator& coordinator) {
    return evaluations_page(coordinator.campaign(request.name()), request);
  });
}

v1::ReadLogsResponse handle(const Backend& backend, const v1::ReadLogsRequest& request) {
  load_campaign(backend, request.name());
  // Shared, since the worker's answer may come after this call has given up on it.
  const auto promise = std::make_shared<std::promise<v1::Logs>>();
  bool has_asked = false;
  std::optional<v1::LogsQuery> query;
  v1::Assignment place;
  v1::ReadLogsResponse response = backend.engine.call([&](Coordinator& coordinator) {
    const Campaign& campaign = coordinator.campaign(request.name());
    const auto running_attempt =
        campaign.queue().running().find({request.id(), case_to_read(campaign, request)});
    if (running_attempt != campaign.queue().running().end()) {
      query = query_for(running_attempt->second, request);
      has_asked = coordinator.worker_registry().ask_for_logs(
          running_attempt->second.worker, *query,
          [promise](const v1::Logs& logs) { promise->set_value(logs); });
      *place.mutable_lease() = running_attempt->second.lease;
      choose_folder(campaign, place);
    }
    return stored_logs_view(campaign, request);
  });
  if (!query) return response;

  std::future<v1::Logs> answer = promise->get_future();
  v1::Logs logs;
  if (has_asked && answer.wait_for(std::chrono::seconds(5)) == std::future_status::ready) {
    logs = answer.get();
  } else {
    // Its worker is away, but may have used the state folder.
    const CampaignFolder home(runs_folder(backend.config.folder), request.name(), place.mark());
    std::error_code unreachable;
    if (!exists(home.path() / place.folder(), unreachable)) return response;
    logs = read_logs(home.path() / place.folder(), *query);
  }
  v1::Evaluation& evaluation = *response.mutable_evaluation();
  evaluation.set_folder(logs.folder());
  for (v1::Task& task : *evaluation.mutable_tasks()) {
    if (task.case_name() != response.case_name()) continue;
    task.set_folder(logs.folder());
    evaluation.set_folder(std::filesystem::path(logs.folder()).parent_path());
  }
  *response.mutable_stdout_chunk() = logs.stdout_chunk();
  *response.mutable_stderr_chunk() = logs.stderr_chunk();
  return response;
}

v1::Insight handle(const Backend& backend, const v1::ExplainCampaignRequest& request) {
  load_campaign(backend, request.name());
  std::shared_ptr<const Definition> definition;
  std::optional<Driver::Snapshot> snapshot;
  MemoryNeed need;
  std::optional<std::size_t> chosen;
  OutputReader reader(backend, backend.engine.call([&](Coordinator& coordinator) {
    const Campaign& campaign = coordinator.campaign(request.name());
    definition = campaign.search().definition();
    snapshot = campaign.search().driver().snapshot();
    need = campaign.search().memory_need();
    if (request.evaluation_id() != 0) chosen = index_of_success(campaign, request.evaluation_id());
    return campaign.id();
  }));
  MemoryBudget& memory = *backend.config.memory;
  if (need.bytes() > memory.bytes())
    return insight_without_models(*definition, *snapshot,
                                  lack_of_memory(*definition, need, memory.bytes()));
  const MemoryBudget::Reservation reservation(memory, need.round.bytes);
  v1::Insight insight = explain_campaign(
      *definition, snapshot->history(),
      [&](std::size_t index) { return reader.outputs_of(snapshot->id_at(index)); },
      [&](std::size_t index) { return reader.whole_result(snapshot->id_at(index)); }, chosen);
  // Withdrawn designs leave gaps between the ids.
  if (insight.evaluation_id() > 0)
    insight.set_evaluation_id(snapshot->id_at(insight.evaluation_id() - 1));
  if (const std::int64_t place = insight.scatter_cost().nominal_id(); place > 0)
    insight.mutable_scatter_cost()->set_nominal_id(snapshot->id_at(place - 1));
  if (chosen) return insight;
  add_optima_and_front(*snapshot, insight);
  add_options(*definition, *snapshot, insight);
  return insight;
}

v1::ListWorkersResponse handle(const Backend& backend, const v1::ListWorkersRequest& /*request*/) {
  return backend.engine.call([](Coordinator& coordinator) {
    v1::ListWorkersResponse response;
    for (const auto& [id, worker] : coordinator.worker_registry().workers()) {
      if (worker.session || !worker.leases.empty()) *response.add_workers() = worker.status();
    }
    std::ranges::sort(*response.mutable_workers(), {}, &v1::WorkerStatus::name);
    return response;
  });
}

v1::PoolStatus handle(const Backend& backend, const v1::GetPoolRequest& request) {
  return backend.engine.call([&](Coordinator& coordinator) {
    const Campaign& campaign = coordinator.campaign(request.name());
    v1::PoolStatus status = coordinator.pool_of(campaign).status(/*with_jobs=*/true);
    if (campaign.spec().has_slurm() || !status.jobs().empty()) return status;
    throw Refusal(Refusal::Kind::kNotNow,
                  fmt::format("{} has no [slurm] table, and so no pool; `sextant workers` shows "
                              "the workers that were started by hand",
                              campaign.name()));
  });
}

v1::RenderJobScriptResponse handle(const Backend& backend,
                                   const v1::RenderJobScriptRequest& request) {
  const std::shared_ptr<const Definition> definition =
      check_spec(request.spec(), Aim::kExploring).definition;
  if (!request.spec().has_slurm()) {
    throw Refusal(Refusal::Kind::kInvalid,
                  "the campaign has no [slurm] table, and so no job script");
  }
  check_pool_request(*definition, backend.config);
  const std::string pool_name = backend.engine.call([&](Coordinator& coordinator) {
    const Campaign* stored = coordinator.find(request.spec().name());
    return stored != nullptr ? stored->record().pool_name : make_pool_name(request.spec().name());
  });
  v1::RenderJobScriptResponse response;
  for (const JobType& type : definition->job_types) {
    v1::JobScript& script = *response.add_scripts();
    for (const CaseIndex index : type.cases) script.add_cases(definition->cases.name(index));
    script.set_script(to_utf8(backend.config.scheduler->script(
        job_request(request.spec(), type, pool_name, backend.config))));
  }
  response.set_script(response.scripts(0).script());
  if (response.scripts_size() == 1) response.clear_scripts();
  return response;
}

v1::CoordinatorInfo handle(const Backend& backend, const v1::GetInfoRequest& /*request*/) {
  v1::CoordinatorInfo info;
  info.set_version(std::string(version()));
  info.set_host(host_name());
  info.set_pid(::getpid());
  info.set_state_folder(to_utf8(backend.config.folder.string()));
  info.set_is_private(backend.config.mode != Mode::kDaemon);
  info.set_process(process_identity());
  info.set_spec_version(kSpecVersion);
  return info;
}

void send_backup(const Backend& backend, const std::function<bool(std::string)>& send) {
  constexpr std::size_t kChunkBytes = 1 << 20;
  const TemporaryFolder folder;
  const std::filesystem::path copy = folder.path() / "backup.db";
  try {
    backend.store.copy_to(copy);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(
        fmt::format("cannot copy the store to {} ({}); if that disk is full, start the coordinator "
                    "with another $TMPDIR",
                    folder.path().string(), error.what()));
  }
  const Descriptor file = open_file(copy, O_RDONLY);
  for (std::uint64_t offset = 0; offset < size_of(file); offset += kChunkBytes) {
    if (!send(read_at(file, offset, kChunkBytes))) return;
  }
}

}  // namespace sextant
