// The part of Coordinator that takes in a submission: a new campaign, or an edit of a stored one.

#include <fmt/format.h>

#include "common/os/log.h"
#include "common/os/shell.h"
#include "common/spec/warm_start.h"
#include "common/state_folder/campaign_folder.h"
#include "common/state_folder/paths.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "server/base/refusal.h"
#include "server/campaign/editing.h"
#include "server/campaign/notes.h"
#include "server/campaign/revision.h"
#include "server/engine/coordinator.h"

namespace sextant {
namespace {

/// Whether the stored campaign has the warm start that the submitted one asks for. It is then kept,
/// so that a search which goes on has the same start.
bool has_warm_start_for(const v1::CampaignSpec& submitted, const Campaign* stored) {
  return submitted.has_start() && stored != nullptr && stored->spec().start().has_lesson() &&
         stored->spec().start().from() == submitted.start().from();
}

/// One at other constants counts too, although it is not the best.
bool has_a_success(const Campaign& campaign) {
  return campaign.evaluations().best() || campaign.evaluations().totals().has_worked();
}

/// For a campaign that is submitted again after a run of failures has paused it. Gives a note.
std::optional<std::string> go_on_after_failures(Campaign& campaign) {
  const std::int64_t failed = std::ssize(campaign.evaluations().failures());
  if (campaign.record().reason != to_string(StopReason::kSimulationFailing) || failed == 0) {
    return std::nullopt;
  }
  if (!has_a_success(campaign)) {
    return fmt::format("nothing has succeeded yet, so the {} that failed will be simulated again",
                       counted(requeue_all_failures(campaign), "design"));
  }
  return fmt::format(
      "it goes on, and keeps {}; `sextant retry {}` simulates them again, at no cost in budget",
      counted(failed, "failed design"), shell_word(campaign.name()));
}

/// After a change of which its stop may no longer be true.
void reopen(Campaign& campaign, const std::string& explanation) {
  if (campaign.is_finished()) campaign.pause(kReasonPaused, explanation);
  const std::optional<EarlierState>& earlier = campaign.record().earlier;
  if (!earlier || earlier->state != v1::CampaignStatus::STATE_FINISHED) return;
  campaign.update([&](CampaignRecord& record) {
    record.earlier = {v1::CampaignStatus::STATE_PAUSED, std::string(kReasonPaused), explanation,
                      earlier->uses_pool};
  });
}

}  // namespace

v1::SubmitResponse Coordinator::submit(CheckedSpec submitted, v1::OnChange on_change,
                                       bool uses_pool, const std::set<EvaluationId>& optima) {
  check_first_stage(submitted.spec, on_change);
  Admission admission = admit(std::move(submitted), on_change, optima);
  Campaign& campaign = admission.campaign;
  if (auto note = go_on_after_failures(campaign)) admission.notes.push_back(std::move(*note));
  if (campaign.record().budget && campaign.budget() != campaign.spec().solver().max_evaluations()) {
    admission.notes.push_back(fmt::format(
        "the budget of {} that `sextant resume` gave holds until max_evaluations is edited",
        campaign.budget()));
  }
  if (const std::optional<std::int64_t> rounds = campaign.record().max_rounds;
      rounds && *rounds != campaign.spec().solver().max_rounds()) {
    admission.notes.push_back(
        fmt::format("the budget of {} that `sextant resume` gave holds until max_rounds is edited",
                    counted(*rounds, "round")));
  }
  const bool has_left_its_pool = campaign.record().uses_pool && !uses_pool &&
                                 campaign.record().reason == to_string(StopReason::kBudget);
  campaign.update([uses_pool](CampaignRecord& record) { record.uses_pool = uses_pool; });
  if (!campaign.is_finished() || campaign.record().reason == kReasonCancelled ||
      admission.is_changed || has_left_its_pool || campaign.explores()) {
    campaign.resume_search();
    logging::info("{}: {}", campaign.name(), admission.is_new ? "submitted" : "carried on");
  }
  pause_what_does_not_fit();

  v1::SubmitResponse response;
  *response.mutable_status() = status_of(campaign);
  response.set_created(admission.is_new);
  for (const std::string& note : admission.notes) response.add_notes(note);
  response.mutable_notes()->MergeFrom(response.status().notes());
  return response;
}

v1::ImportEvaluationsResponse Coordinator::import(CheckedSpec submitted,
                                                  const v1::ImportEvaluationsRequest& request,
                                                  const std::set<EvaluationId>& optima) {
  Admission admission = admit(std::move(submitted), request.on_change(), optima);
  v1::ImportEvaluationsResponse response = import_evaluations(admission.campaign, request);
  if (admission.is_changed || response.added() > 0)
    reopen(admission.campaign, "`sextant import` changed it after it had finished");
  for (const std::string& note : admission.notes) response.add_notes(note);
  if (const auto note = note_on_values_not_allowed(admission.campaign.definition().problem(),
                                                   admission.campaign.evaluations().history()))
    response.add_notes(*note);
  return response;
}

v1::RequestDesignsResponse Coordinator::request_designs(CheckedSpec submitted,
                                                        v1::OnChange on_change, bool uses_pool,
                                                        const DesignRequest& request,
                                                        const std::set<EvaluationId>& optima) {
  Admission admission = admit(std::move(submitted), on_change, optima);
  Campaign& campaign = admission.campaign;
  if (!has_a_success(campaign)) {
    if (auto note = go_on_after_failures(campaign)) admission.notes.push_back(std::move(*note));
  }
  if (admission.is_changed && !admission.keeps_verdict)
    reopen(campaign, "its file was edited after it had finished");
  v1::RequestDesignsResponse response;
  for (const std::string& note : admission.notes) response.add_notes(note);
  queue_designs(campaign, request, response);

  const EvaluationLog& log = campaign.evaluations();
  const bool has_work = std::ranges::any_of(response.ids(), [&](EvaluationId id) {
    return log.contains(id) && log.at(id).outcome == Outcome::kPending;
  });
  if (has_work) run_requests(campaign, uses_pool);
  pause_what_does_not_fit();
  *response.mutable_status() = status_of(campaign);
  response.mutable_notes()->MergeFrom(response.status().notes());
  return response;
}

void Coordinator::run_requests(Campaign& campaign, bool uses_pool) {
  // A search whose `sextant run` was killed is stored as running, and nobody has asked it to go on.
  const bool is_searching = will_advance(campaign) && !campaign.explores();
  const bool has_pool =
      campaign.is_running() && campaign.record().uses_pool && config_.mode == Mode::kDaemon;
  if (!is_searching) campaign.explore(uses_pool || has_pool);
}

/// Refuses a wait for a warm start that could never end.
void Coordinator::check_first_stage(const v1::CampaignSpec& spec, v1::OnChange on_change) {
  const Campaign* stored = on_change == v1::ON_CHANGE_START_FRESH ? nullptr : find(spec.name());
  if (!spec.has_start() || has_warm_start_for(spec, stored)) return;
  const auto refuse = [&](Refusal::Kind kind, std::string_view why) {
    throw Refusal(kind, fmt::format("{} is to start from {}, which {}", spec.name(),
                                    in_quotes(spec.start().from()), why));
  };
  const Campaign* first = find(spec.start().from());
  if (first == nullptr) {
    refuse(Refusal::Kind::kNotFound,
           "this state folder does not have; run or submit that one first, or correct `from`");
  }
  if (config_.mode == Mode::kPrivate && !first->is_finished() && !will_advance(*first)) {
    refuse(Refusal::Kind::kNotNow, "has not finished and has no workers; run that one first");
  }
  // A chain of [start] tables that is longer than the list of campaigns is a cycle.
  for (std::size_t links = 0; links < campaigns_.size() && first != nullptr; ++links) {
    if (first->name() == spec.name())
      refuse(Refusal::Kind::kInvalid, "waits for it in turn; remove one [start]");
    first = awaits_warm_start(first->spec()) ? find(first->spec().start().from()) : nullptr;
  }
}

Coordinator::Admission Coordinator::admit(CheckedSpec submitted, v1::OnChange on_change,
                                          const std::set<EvaluationId>& optima) {
  Campaign* stored = find(submitted.spec.name());
  if (stored != nullptr && on_change != v1::ON_CHANGE_START_FRESH) {
    if (!stored->try_to_load())
      throw Refusal(Refusal::Kind::kNotNow, stored->name() + ": " + stored->why_not_loaded());
    if (has_warm_start_for(submitted.spec, stored)) {
      submitted = apply_warm_start(std::move(submitted.spec), stored->spec().start().lesson());
    }
    const EditOutcome revision = revise(*stored, submitted, on_change, optima);
    return {.campaign = *stored,
            .is_changed = revision.matters,
            .keeps_verdict = revision.keeps_verdict,
            .notes = revision.notes};
  }
  std::vector<std::string> notes;
  if (stored != nullptr) notes.push_back("the earlier campaign is kept as " + set_aside(*stored));
  const CampaignRecord record = create_campaign(store_, submitted.spec);
  Campaign& created =
      campaigns_
          .try_emplace(record.id, store_, record, config_.memory->bytes(), submitted.definition)
          .first->second;
  services_.try_emplace(record.id, created, *this);
  return {.campaign = created, .is_new = true, .notes = notes};
}

/// Renames it to NAME.1 or the like, which it returns, and ends it.
std::string Coordinator::set_aside(Campaign& campaign) {
  const std::filesystem::path runs = runs_folder(config_.folder);
  std::string name;
  for (int number = 1; name.empty() || find(name) != nullptr || exists(runs / name); ++number) {
    name = fmt::format("{}.{}", campaign.name(), number);
  }
  const std::filesystem::path from = CampaignFolder(runs, campaign.name(), campaign.mark()).path();
  store_.run_folders().mark_contested(campaign.record());
  store_.run_folders().move(campaign.id(), to_utf8(from.string()), to_utf8((runs / name).string()));
  effects_.after_commit([from, to = runs / name] {
    std::error_code has_no_folders;
    std::filesystem::rename(from, to, has_no_folders);
  });
  campaign.update([&](CampaignRecord& record) { record.name = name; });
  if (!campaign.is_finished())
    campaign.finish(kReasonCancelled, "--fresh has replaced it with a new campaign");
  campaign.reload(std::make_shared<const Definition>(campaign.whole_spec()));
  return name;
}

}  // namespace sextant
