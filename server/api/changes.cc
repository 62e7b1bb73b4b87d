// The requests that change something.

#include <fmt/format.h>

#include "common/os/log.h"
#include "common/spec/check_spec.h"
#include "common/state_folder/campaign_folder.h"
#include "common/text/encoding.h"
#include "server/api/requests.h"
#include "server/base/refusal.h"
#include "server/campaign/editing.h"
#include "server/campaign/history.h"
#include "server/campaign/kept_results.h"
#include "server/pool/job_request.h"

namespace sextant {
namespace {

/// Changes the campaign that a request names, and gives its status after that.
v1::CampaignStatus steer(const Backend& backend, const std::string& name,
                         const std::function<void(Campaign&)>& change) {
  load_campaign(backend, name);
  return backend.engine.call([&](Coordinator& coordinator) {
    Campaign& campaign = coordinator.campaign(name);
    change(campaign);
    coordinator.pause_what_does_not_fit();
    return coordinator.status_of(campaign);
  });
}

/// Those of the stored campaign, if the spec has cases that may be new to them. They are found here
/// because that may fit models, for which the engine should not wait.
std::set<EvaluationId> optima_before_edit(const Backend& backend, const v1::CampaignSpec& spec) {
  std::set<EvaluationId> ids;
  load_campaign(backend, spec.name());
  if (spec.cases().empty()) return ids;
  std::optional<Driver::Snapshot> snapshot;
  MemoryNeed need;
  backend.engine.call([&](Coordinator& coordinator) {
    const Campaign* stored = coordinator.find(spec.name());
    if (stored == nullptr || !stored->try_to_load()) return;
    snapshot = stored->search().driver().snapshot();
    need = stored->search().memory_need();
  });
  if (!snapshot || need.bytes() > backend.config.memory->bytes()) return ids;
  for (const Optimum& optimum : snapshot->optima()) ids.insert(snapshot->id_at(optimum.index));
  return ids;
}

/// A part at a time. Without room even for that, later results use the free pages.
void shrink_store(const Backend& backend) {
  const auto step = [&](Coordinator& /*coordinator*/) {
    backend.store.commit();
    try {
      return backend.store.shrink();
    } catch (const std::runtime_error& error) {
      logging::warning("the store keeps its size: {}", error.what());
      return false;
    }
  };
  while (backend.engine.call(step)) continue;
}

}  // namespace

void check_pool(const Backend& backend, const Definition& definition) {
  check_pool_request(definition, backend.config);
  for (const JobType& type : definition.job_types) check_cluster(type.slurm, backend.config);
}

v1::SubmitResponse handle(const Backend& backend, const v1::SubmitRequest& request) {
  CheckedSpec submitted = check_spec(request.spec());
  const bool uses_pool = request.spec().has_slurm() && !request.without_pool();
  if (uses_pool) {
    if (backend.config.mode != Mode::kDaemon) {
      throw Refusal(Refusal::Kind::kNotNow,
                    "the coordinator of a 'sextant run' submits no jobs; start sextantd once that "
                    "has ended, or in another --dir");
    }
    check_pool(backend, *submitted.definition);
  }
  const std::set<EvaluationId> optima = optima_before_edit(backend, request.spec());
  return backend.engine.call([&](Coordinator& coordinator) {
    return coordinator.submit(std::move(submitted), request.on_change(), uses_pool, optima);
  });
}

v1::ImportEvaluationsResponse handle(const Backend& backend,
                                     const v1::ImportEvaluationsRequest& request) {
  CheckedSpec submitted = check_spec(request.spec(), Aim::kExploring);
  check_imports(request);
  const std::set<EvaluationId> optima = optima_before_edit(backend, request.spec());
  return backend.engine.call([&](Coordinator& coordinator) {
    return coordinator.import(std::move(submitted), request, optima);
  });
}

v1::RequestDesignsResponse handle(const Backend& backend,
                                  const v1::RequestDesignsRequest& request) {
  CheckedSpec submitted = check_spec(request.spec(), Aim::kExploring);
  const DesignRequest designs(*submitted.definition, request);
  const bool uses_pool =
      request.spec().has_slurm() && !request.without_pool() && backend.config.mode == Mode::kDaemon;
  if (uses_pool) check_pool(backend, *submitted.definition);
  const std::set<EvaluationId> optima = optima_before_edit(backend, request.spec());
  return backend.engine.call([&](Coordinator& coordinator) {
    return coordinator.request_designs(std::move(submitted), request.on_change(), uses_pool,
                                       designs, optima);
  });
}

v1::CampaignStatus handle(const Backend& backend, const v1::PauseRequest& request) {
  return steer(backend, request.name(), [&](Campaign& campaign) {
    if (campaign.is_running()) campaign.pause(kReasonPaused, "it was paused on request");
    if (request.interrupt() && campaign.try_to_load())
      campaign.queue().interrupt("the campaign was paused");
  });
}

v1::CampaignStatus handle(const Backend& backend, const v1::ResumeRequest& request) {
  return steer(backend, request.name(),
               [&](Campaign& campaign) { resume_by_request(campaign, request); });
}

v1::CampaignStatus handle(const Backend& backend, const v1::CancelRequest& request) {
  return steer(backend, request.name(), [](Campaign& campaign) {
    if (!campaign.is_finished()) campaign.finish(kReasonCancelled, "it was cancelled on request");
    // Otherwise the next design that is asked for would wait for all of a mistaken sample.
    if (campaign.is_loaded()) {
      give_up_renewals(campaign);
      campaign.queue().withdraw_requests();
    }
    campaign.update([](CampaignRecord& record) { record.study.reset(); });
  });
}

v1::RetryResponse handle(const Backend& backend, const v1::RetryRequest& request) {
  v1::RetryResponse response;
  *response.mutable_status() = steer(backend, request.name(), [&](Campaign& campaign) {
    response.set_queued(retry_failures(campaign, request));
  });
  return response;
}

v1::KillResponse handle(const Backend& backend, const v1::KillRequest& request) {
  load_campaign(backend, request.name());
  backend.engine.call([&](Coordinator& coordinator) {
    Campaign& campaign = coordinator.campaign(request.name());
    // It may only look hung, because it has ended while no coordinator ran.
    for (const RunningAttempt& attempt : campaign.queue().running_of(request.id()))
      coordinator.worker_registry().take_spooled_result(attempt.lease);
    kill_evaluation(campaign, request.id());
  });
  return {};
}

v1::SetTagResponse handle(const Backend& backend, const v1::SetTagRequest& request) {
  load_campaign(backend, request.name());
  backend.engine.call(
      [&](Coordinator& coordinator) { set_tag(coordinator.campaign(request.name()), request); });
  return {};
}

v1::DeleteResponse handle(const Backend& backend, const v1::DeleteRequest& request) {
  v1::DeleteResponse response;
  const std::filesystem::path folder = backend.engine.call([&](Coordinator& coordinator) {
    const Campaign& campaign = coordinator.removable(request.name());
    const CampaignFolder own(runs_folder(backend.config.folder), campaign.name(), campaign.mark());
    for (const std::string& place : backend.store.run_folders().parents(campaign.id())) {
      if (place != to_utf8(own.path().string())) response.add_folders_left(place);
    }
    return own.path();
  });
  // The folders first, since on a full disk the store cannot be changed until they are gone.
  std::filesystem::remove_all(folder);
  backend.engine.call([&](Coordinator& coordinator) { coordinator.remove(request.name()); });
  shrink_store(backend);
  return response;
}

v1::RotateTokensResponse handle(const Backend& backend,
                                const v1::RotateTokensRequest& /*request*/) {
  backend.credentials.rotate_tokens();
  backend.engine.close_sessions("the tokens were replaced");
  logging::info("the tokens were replaced");
  return {};
}

v1::ShutdownResponse handle(const Backend& backend, const v1::ShutdownRequest& /*request*/) {
  backend.request_stop();
  return {};
}

}  // namespace sextant
