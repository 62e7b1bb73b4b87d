#include "server/engine/coordinator.h"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>

#include "common/os/log.h"
#include "common/spec/conversion.h"
#include "common/spec/limits.h"
#include "common/spec/round_width.h"
#include "common/spec/warm_start.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "server/base/refusal.h"
#include "server/campaign/notify.h"
#include "server/campaign/views.h"
#include "server/engine/wait.h"
#include "server/workers/dispatch.h"

namespace sextant {
namespace {

Campaigns stored_campaigns(Store& store, const ServerConfig& config) {
  Campaigns campaigns;
  for (const CampaignRecord& record : store.campaigns().all()) {
    const Campaign& campaign =
        campaigns.try_emplace(record.id, store, record, config.memory->bytes()).first->second;
    if (config.mode == Mode::kDaemon && campaign.is_running())
      campaign.load_for(Seconds(kInfinity));
  }
  return campaigns;
}

/// With the simulations that run now.
double simulating_seconds(const Queue& queue, double now) {
  double first = now;
  for (const auto& [task, attempt] : queue.running()) first = std::min(first, attempt.started_time);
  return queue.busy_time().total() - queue.busy_time().since(first) + (now - first);
}

}  // namespace

Coordinator::CampaignServices::CampaignServices(Campaign& campaign, Coordinator& coordinator)
    : warm_starter(campaign, coordinator.effects_, coordinator.config_.memory),
      proposer(campaign, coordinator.effects_, coordinator.config_.memory),
      study_proposer(campaign, coordinator.effects_, coordinator.config_.memory),
      pool(campaign, coordinator.registry_, coordinator.effects_, coordinator.config_) {}

Coordinator::Coordinator(Store& store, Effects& effects, const ServerConfig& config)
    : store_(store),
      effects_(effects),
      config_(config),
      campaigns_(stored_campaigns(store, config)),
      registry_(store, effects, config, campaigns_) {
  for (auto& [id, campaign] : campaigns_) services_.try_emplace(id, campaign, *this);
}

void Coordinator::advance() {
  for (auto& [id, campaign] : campaigns_) {
    if (!campaign.is_loaded() && will_advance(campaign) && !campaign.try_to_load())
      campaign.pause(kReasonPaused, "it has too little memory");
  }
  pause_what_does_not_fit();
  for (auto& [id, services] : services_) {
    Campaign& campaign = campaigns_.at(id);
    if (campaign.is_running() && campaign.is_loaded()) watch_requested_designs(campaign);
    services.proposer.abandon_if_unwanted();
    if (!will_advance(campaign)) continue;
    services.pool.enforce_limits();
    services.study_proposer.advance(batch_of(campaign));
    if (campaign.explores() || !has_goal(campaign.spec())) continue;
    if (awaits_warm_start(campaign.spec())) {
      services.warm_starter.advance(find(campaign.spec().start().from()));
    } else {
      const std::int64_t batch = batch_of(campaign);
      const Pool& pool = services.pool;
      services.proposer.advance(batch, [&] { return pool.left_by_limits(batch); });
    }
  }
  registry_.send_revocations();
  assign_tasks(campaigns_, registry_);
  dismiss_unneeded_workers(campaigns_, registry_);
  for (auto& [id, services] : services_) {
    services.pool.advance();
    const Campaign& campaign = campaigns_.at(id);
    if (!campaign.is_running() || !campaign.is_loaded() || is_simulating(campaign, registry_))
      services.idle_since = unix_time();
  }
  for (auto& [id, campaign] : campaigns_) {
    if (campaign.take_stop_event()) notify(campaign);
  }
  unload_idle_campaigns();
}

/// The coordinator of a `sextant run` advances only the campaign that has workers.
bool Coordinator::will_advance(const Campaign& campaign) const {
  return campaign.is_running() &&
         (config_.mode != Mode::kPrivate || registry_.capacity_for(campaign).slots > 0);
}

std::int64_t Coordinator::batch_of(const Campaign& campaign) const {
  const v1::CampaignSpec& spec = campaign.spec();
  if (spec.solver().has_batch()) return spec.solver().batch();
  const std::int64_t designs = designs_at_once(campaign);
  // The few rounds of a budget are not to be spent on a design or two, while workers are few.
  if (designs > 0 && campaign.max_rounds())
    return std::max(designs, designs_for_slopes(campaign.definition().problem()));
  return designs;
}

std::int64_t Coordinator::designs_at_once(const Campaign& campaign) const {
  const std::int64_t slots =
      std::max(campaign.record().uses_pool ? most_slots(campaign.definition()) : 0,
               registry_.capacity_for(campaign).slots);
  // More designs would not run side by side, and a wider round spends more simulations.
  const std::int64_t designs = slots / static_cast<std::int64_t>(campaign.cases().width());
  return std::clamp<std::int64_t>(designs, slots > 0 ? 1 : 0, kMaxBatch);
}

void Coordinator::notify(const Campaign& campaign) {
  if (campaign.spec().notify().command().empty()) return;
  effects_.in_background(Effects::Kind::kCommand, lifetime_,
                         [spec = campaign.spec(), status = status_of(campaign)] {
                           run_notify_command(spec, status);
                           return nullptr;
                         });
}

Campaign* Coordinator::find(const std::string& name) {
  for (auto& [id, campaign] : campaigns_) {
    if (campaign.name() == name) return &campaign;
  }
  return nullptr;
}

Campaign& Coordinator::campaign(const std::string& name) {
  if (Campaign* found = find(name)) return *found;
  std::vector<std::string> names;
  for (const auto& [id, campaign] : campaigns_) names.push_back(campaign.name());
  throw Refusal(Refusal::Kind::kNotFound,
                fmt::format("{} has no campaign {}; {}", config_.folder.string(), in_quotes(name),
                            names.empty() ? "pass --dir if it is in another state folder"
                                          : did_you_mean(name, names)));
}

const Campaign& Coordinator::removable(const std::string& name) {
  const Campaign& target = campaign(name);
  if (target.is_active()) {
    throw Refusal(Refusal::Kind::kNotNow,
                  fmt::format("{} has not ended; `sextant cancel` ends it", name));
  }
  if (target.record().may_have_jobs) {
    throw Refusal(Refusal::Kind::kNotNow,
                  fmt::format("SLURM has yet to confirm that the jobs of {} have ended; try again "
                              "in a moment",
                              name));
  }
  return target;
}

void Coordinator::remove(const std::string& name) {
  const Campaign& target = removable(name);
  registry_.send_revocations();
  const CampaignId id = target.id();
  store_.run_folders().mark_contested(target.record());
  store_.campaigns().remove(id);
  store_.specs().remove_unused_contents();
  services_.erase(id);
  campaigns_.erase(id);
  logging::info("{}: deleted", name);
}

v1::CampaignStatus Coordinator::status_of(const Campaign& campaign) const {
  if (!campaign.try_to_load()) return status_without_results(campaign);
  const CampaignServices& services = services_.at(campaign.id());
  const WorkerRegistry::Capacity capacity = registry_.capacity_for(campaign);
  v1::CampaignStatus status = status_view(campaign, batch_of(campaign));
  status.set_workers(capacity.workers);
  status.set_slots(capacity.slots);
  status.set_method_seconds(services.proposer.method_seconds());
  status.set_live(config_.mode != Mode::kReadOnly);
  if (status.live())
    status.set_simulating_seconds(simulating_seconds(campaign.queue(), status.now()));
  if (campaign.record().uses_pool)
    *status.mutable_pool() = services.pool.status(/*with_jobs=*/false);
  status.set_unreachable_coordinator(to_utf8(config_.unreachable_owner));
  status.set_cannot_store(!store_error_.empty());
  if (!store_error_.empty()) status.add_notes(to_utf8(store_error_));
  if (campaign.is_running() && !campaign.explores() && !campaign.spec().solver().has_batch() &&
      status.batch() > designs_at_once(campaign)) {
    status.add_notes(fmt::format(
        "under max_rounds a round has {} designs, to see what each variable does. Fewer can run at "
        "once, so they take turns; add slots, or set `batch` for narrower rounds",
        status.batch()));
  }
  if (status.live() && campaign.is_running() && !is_simulating(campaign, registry_))
    *status.mutable_wait() =
        explain({campaign, registry_, services.pool, !store_error_.empty(), services.idle_since});
  for (const auto& [id, worker] : registry_.workers()) {
    if (worker.problem.empty() || !worker.serves(campaign)) continue;
    status.add_notes(
        fmt::format("worker {} cannot work: {}", worker.hello().name(), worker.problem));
    break;  // `sextant workers` shows them all.
  }
  return status;
}

std::vector<CampaignId> Coordinator::active_campaigns() const {
  std::vector<CampaignId> ids;
  for (const auto& [id, campaign] : campaigns_) {
    if (campaign.is_active()) ids.push_back(id);
  }
  return ids;
}

bool Coordinator::has_jobs_to_cancel() const {
  return std::ranges::any_of(
      services_, [](const auto& services) { return services.second.pool.is_winding_down(); });
}

}  // namespace sextant
