#include "server/engine/coordinator.h"

#include <fmt/core.h>

#include <algorithm>
#include <system_error>

#include "common/os/log.h"
#include "common/os/shell.h"
#include "common/spec/limits.h"
#include "common/spec/warm_start.h"
#include "common/state_folder/campaign_folder.h"
#include "common/state_folder/paths.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "server/base/refusal.h"
#include "server/campaign/editing.h"
#include "server/campaign/notify.h"
#include "server/campaign/revision.h"
#include "server/campaign/views.h"
#include "server/pool/job_script.h"
#include "server/workers/dispatch.h"

namespace sextant {
namespace {

Campaigns load_campaigns(Store& store) {
  Campaigns campaigns;
  for (const CampaignRecord& record : store.campaigns()) {
    campaigns.try_emplace(record.id, store, record);
  }
  return campaigns;
}

bool is_active(const Campaign& campaign) {
  return campaign.is_running() || !campaign.queue().running().empty();
}

/// For a campaign that is submitted again after a run of failures has paused it. Gives a note.
std::optional<std::string> face_failures(Campaign& campaign) {
  const std::int64_t failed = campaign.evaluations().totals().failed;
  if (campaign.record().reason != to_string(StopReason::kSimulationFailing) || failed == 0) {
    return std::nullopt;
  }
  if (!campaign.evaluations().best()) {
    return fmt::format("nothing has succeeded yet, so the {} that failed will be simulated again",
                       counted(void_all_failures(campaign), "point"));
  }
  return fmt::format(
      "it goes on past {}; `sextant retry {}` simulates them again, at no cost in budget",
      counted(failed, "failed point"), shell_word(campaign.name()));
}

}  // namespace

Coordinator::Staff::Staff(Campaign& campaign, Coordinator& coordinator)
    : handover(campaign, coordinator.effects_),
      planner(campaign, coordinator.effects_),
      pool(campaign, coordinator.workforce_, coordinator.effects_, coordinator.site_) {}

Coordinator::Coordinator(Store& store, Effects& effects, const Site& site)
    : store_(store),
      effects_(effects),
      site_(site),
      campaigns_(load_campaigns(store)),
      workforce_(store, effects, site, campaigns_) {
  for (auto& [id, campaign] : campaigns_) staff_.try_emplace(id, campaign, *this);
}

void Coordinator::advance() {
  for (auto& [id, staff] : staff_) {
    const Campaign& campaign = campaigns_.at(id);
    if (!will_advance(campaign)) continue;
    staff.pool.enforce_limits();
    if (awaits_lesson(campaign.spec())) {
      staff.handover.advance(find(campaign.spec().start().from()));
    } else {
      staff.planner.advance(batch_of(campaign));
    }
  }
  workforce_.send_revocations();
  assign_points(campaigns_, workforce_);
  dismiss_useless_workers(campaigns_, workforce_);
  for (auto& [id, staff] : staff_) staff.pool.advance();
  for (auto& [id, campaign] : campaigns_) {
    if (campaign.take_news_of_end()) notify(campaign);
  }
}

/// A private coordinator leaves alone what its client has not come for.
bool Coordinator::will_advance(const Campaign& campaign) const {
  return campaign.is_running() &&
         (site_.mode != Mode::kPrivate || workforce_.capacity_for(campaign).slots > 0);
}

/// Refuses a wait that could never end.
void Coordinator::check_first_stage(const v1::SubmitRequest& request) {
  const v1::CampaignSpec& spec = request.spec();
  const Campaign* stored =
      request.on_change() == v1::ON_CHANGE_START_FRESH ? nullptr : find(spec.name());
  if (!awaits_lesson(carrying_lesson(spec, stored != nullptr ? &stored->spec() : nullptr))) return;
  const auto refuse = [&](Refusal::Kind kind, std::string_view why) {
    throw Refusal(kind, fmt::format("{} is to start from {}, which {}", spec.name(),
                                    in_quotes(spec.start().from()), why));
  };
  const Campaign* first = find(spec.start().from());
  if (first == nullptr) {
    refuse(Refusal::Kind::kNotFound,
           "this state folder does not have; run or submit that one first, or correct `from`");
  }
  if (site_.mode == Mode::kPrivate && !first->is_finished() && !will_advance(*first)) {
    refuse(Refusal::Kind::kNotNow, "has not finished and has no workers; run that one first");
  }
  // No chain is longer, unless it is a circle.
  for (std::size_t links = 0; links < campaigns_.size() && first != nullptr; ++links) {
    if (first->name() == spec.name())
      refuse(Refusal::Kind::kInvalid, "waits for it in turn; remove one [start]");
    first = awaits_lesson(first->spec()) ? find(first->spec().start().from()) : nullptr;
  }
}

std::int64_t Coordinator::batch_of(const Campaign& campaign) const {
  const v1::CampaignSpec& spec = campaign.spec();
  if (spec.solver().has_batch()) return spec.solver().batch();
  const std::int64_t width = campaign.record().uses_pool ? PoolShape(spec.slurm()).width() : 0;
  return std::min<std::int64_t>(std::max(width, workforce_.capacity_for(campaign).slots),
                                kMaxBatch);
}

void Coordinator::notify(const Campaign& campaign) {
  if (campaign.spec().notify().command().empty()) return;
  effects_.in_background(
      Effects::Kind::kErrand, lifetime_,
      [definition = campaign.ledger().definition(), status = status_of(campaign)] {
        run_notify_command(definition->spec, status);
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
                fmt::format("{} has no campaign {}; {}", site_.folder.string(), in_quotes(name),
                            names.empty() ? "pass --dir if it is in another state folder"
                                          : did_you_mean(name, names)));
}

Coordinator::Admission Coordinator::admit(const v1::CampaignSpec& spec, v1::OnChange on_change) {
  std::vector<std::string> notes;
  if (Campaign* stored = find(spec.name())) {
    if (on_change != v1::ON_CHANGE_START_FRESH) {
      Revision revision = revise(*stored, carrying_lesson(spec, &stored->spec()), on_change);
      return {.campaign = *stored, .is_changed = revision.matters, .notes = revision.notes};
    }
    notes.push_back("the earlier campaign is kept as " + set_aside(*stored));
  }
  const CampaignRecord record = create_campaign(store_, carrying_lesson(spec, nullptr));
  Campaign& created = campaigns_.try_emplace(record.id, store_, record).first->second;
  staff_.try_emplace(record.id, created, *this);
  return {.campaign = created, .is_new = true, .notes = notes};
}

std::string Coordinator::set_aside(Campaign& campaign) {
  const std::filesystem::path runs = runs_folder(site_.folder);
  std::string name;
  for (int number = 1; name.empty() || find(name) != nullptr || exists(runs / name); ++number) {
    name = fmt::format("{}.{}", campaign.name(), number);
  }
  const std::filesystem::path from = CampaignFolder(runs, campaign.name(), campaign.mark()).path();
  store_.contest_folders(campaign.record());
  store_.move_folders(campaign.id(), from, runs / name);
  effects_.after_commit([from, to = runs / name] {
    std::error_code has_no_folders;
    std::filesystem::rename(from, to, has_no_folders);
  });
  campaign.update([&](CampaignRecord& record) { record.name = name; });
  if (!campaign.is_finished()) campaign.finish(kReasonCancelled, "a fresh one has taken its name");
  campaign.reload();
  return name;
}

v1::SubmitResponse Coordinator::submit(const v1::SubmitRequest& request) {
  check_first_stage(request);
  Admission admission = admit(request.spec(), request.on_change());
  Campaign& campaign = admission.campaign;
  if (auto note = face_failures(campaign)) admission.notes.push_back(std::move(*note));
  if (campaign.record().budget && campaign.budget() != request.spec().solver().max_evaluations()) {
    admission.notes.push_back(fmt::format(
        "the budget of {} that `sextant resume` gave holds until max_evaluations is edited",
        campaign.budget()));
  }
  const bool uses_pool = request.spec().has_slurm() && !request.without_pool();
  const bool has_left_its_pool = campaign.record().uses_pool && !uses_pool &&
                                 campaign.record().reason == to_string(StopReason::kBudget);
  campaign.update([uses_pool](CampaignRecord& record) { record.uses_pool = uses_pool; });
  if (!campaign.is_finished() || campaign.record().reason == kReasonCancelled ||
      admission.is_changed || has_left_its_pool) {
    campaign.resume();
    logging::info("{}: {}", campaign.name(), admission.is_new ? "submitted" : "carried on");
  }

  v1::SubmitResponse response;
  *response.mutable_status() = status_of(campaign);
  response.set_created(admission.is_new);
  for (const std::string& note : admission.notes) response.add_notes(note);
  response.mutable_notes()->MergeFrom(response.status().notes());
  return response;
}

v1::ImportEvaluationsResponse Coordinator::import(const v1::ImportEvaluationsRequest& request) {
  Admission admission = admit(request.spec(), request.on_change());
  v1::ImportEvaluationsResponse response = import_evaluations(admission.campaign, request);
  if (admission.campaign.is_finished() && (admission.is_changed || response.added() > 0)) {
    admission.campaign.pause(kReasonPaused, "it was added to after its end");
  }
  for (const std::string& note : admission.notes) response.add_notes(note);
  return response;
}

const Campaign& Coordinator::removable(const std::string& name) {
  const Campaign& doomed = campaign(name);
  if (is_active(doomed)) {
    throw Refusal(Refusal::Kind::kNotNow,
                  fmt::format("{} has not ended; `sextant cancel` ends it", name));
  }
  if (doomed.record().may_have_jobs) {
    throw Refusal(Refusal::Kind::kNotNow,
                  fmt::format("SLURM has yet to confirm that the jobs of {} have ended; try again "
                              "in a moment",
                              name));
  }
  return doomed;
}

void Coordinator::remove(const std::string& name) {
  const Campaign& doomed = removable(name);
  workforce_.send_revocations();
  const CampaignId id = doomed.id();
  store_.contest_folders(doomed.record());
  store_.delete_campaign(id);
  staff_.erase(id);
  campaigns_.erase(id);
  logging::info("{}: deleted", name);
}

v1::CampaignStatus Coordinator::status_of(const Campaign& campaign) const {
  const Staff& staff = staff_.at(campaign.id());
  const Workforce::Capacity capacity = workforce_.capacity_for(campaign);
  v1::CampaignStatus status = status_view(campaign);
  status.set_batch(batch_of(campaign));
  status.set_workers(capacity.workers);
  status.set_slots(capacity.slots);
  status.set_method_seconds(staff.planner.method_seconds());
  status.set_live(site_.mode != Mode::kLooking);
  if (campaign.record().uses_pool) *status.mutable_pool() = staff.pool.status(/*with_jobs=*/false);
  status.set_unreachable_coordinator(to_utf8(site_.unreachable_owner));
  status.set_cannot_store(!trouble_.empty());
  if (!trouble_.empty()) status.add_notes(trouble_);
  for (const auto& [id, worker] : workforce_.workers()) {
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
    if (is_active(campaign)) ids.push_back(id);
  }
  return ids;
}

bool Coordinator::has_jobs_to_cancel() const {
  return std::ranges::any_of(staff_,
                             [](const auto& staff) { return staff.second.pool.is_winding_down(); });
}

}  // namespace sextant
