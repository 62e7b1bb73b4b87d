#include "server/campaign/editing.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "common/os/system.h"
#include "common/spec/conversion.h"
#include "common/spec/limits.h"
#include "common/spec/variable_values.h"
#include "common/text/strings.h"
#include "server/base/refusal.h"
#include "server/campaign/case_edit.h"
#include "server/campaign/views.h"
#include "sextant/method.h"

namespace sextant {
namespace {

void requeue_evaluations(Campaign& campaign, const std::set<EvaluationId>& ids) {
  for (const EvaluationId id : ids) {
    campaign.queue().case_results().forget_failures(id);
    campaign.store().evaluations().requeue(campaign.id(), id);
  }
  campaign.restart_method();
}

/// Stores "cruise.drag" as the output drag of the case cruise. Returns as CaseResults::add() does.
bool import_tasks(Campaign& campaign, EvaluationId id, const v1::ImportedEvaluation& imported) {
  std::map<CaseIndex, v1::Evaluation> results;
  for (const auto& [name, value] : imported.outputs()) {
    if (const auto own = campaign.cases().origin_of(name))
      (*results[own->case_index].mutable_outputs())[own->name] = value;
  }
  for (const auto& [name, list] : imported.lists()) {
    if (const auto own = campaign.cases().origin_of(name))
      (*results[own->case_index].mutable_lists())[own->name] = list;
  }
  bool bears_on_others = false;
  CaseResults& case_results = campaign.queue().case_results();
  for (const auto& [index, result] : results) {
    bears_on_others |= case_results.add({id, index}, result, /*attempt=*/0);
    if (imported.earlier_model())
      campaign.store().kept_results().mark(campaign.id(), id, campaign.cases().name(index),
                                           case_results.version(index));
  }
  return bears_on_others;
}

std::set<EvaluationId> failures_to_retry(const Campaign& campaign) {
  std::set<EvaluationId> ids = campaign.evaluations().failures();
  std::erase_if(ids, [&](EvaluationId id) {
    return !campaign.definition().allows(campaign.evaluations().at(id));
  });
  return ids;
}

void require_failed(const Campaign& campaign, EvaluationId id) {
  if (evaluation_view(campaign, id, Logs::kNone).status() != v1::Evaluation::STATUS_FAILED) {
    throw Refusal(Refusal::Kind::kNotNow,
                  fmt::format("evaluation {} has not failed; only failed ones are run again", id));
  }
  if (!campaign.definition().allows(campaign.evaluations().at(id))) {
    throw Refusal(
        Refusal::Kind::kNotNow,
        fmt::format("evaluation {} lies outside the present bounds, allowed values or linear "
                    "constraints, where nothing is simulated",
                    id));
  }
}

/// Refuses a limit below what is spent, and a request that leaves a spent limit as it is.
void check_new_budget(const Campaign& campaign, const v1::ResumeRequest& request) {
  const auto check_limit = [&](std::string_view flag, std::int64_t limit, std::int64_t spent) {
    if (limit >= std::max<std::int64_t>(spent, 1) && limit <= kMaxEvaluations) return;
    throw Refusal(Refusal::Kind::kInvalid,
                  fmt::format("{} counts from the campaign's start, and {} has spent {}; give a "
                              "greater number, up to {}",
                              flag, campaign.name(), spent, kMaxEvaluations));
  };
  const EvaluationLog::Totals& totals = campaign.evaluations().totals();
  const std::int64_t settled = totals.settled + totals.incomplete;
  const RoundBudget rounds =
      campaign.search().driver().round_budget(campaign.spec().solver().batch());
  if (request.has_max_evaluations())
    check_limit("--max-evaluations", request.max_evaluations(), settled);
  if (request.has_max_rounds()) check_limit("--max-rounds", request.max_rounds(), rounds.rounds);

  if (campaign.record().reason != to_string(StopReason::kBudget)) return;
  const bool lifts_default = request.has_max_rounds() && !campaign.has_max_evaluations();
  if (settled >= campaign.budget() && !request.has_max_evaluations() && !lifts_default) {
    throw Refusal(Refusal::Kind::kNotNow,
                  fmt::format("{} has spent its budget of {}; pass a greater --max-evaluations",
                              campaign.name(), campaign.budget()));
  }
  if (rounds.is_spent && !request.has_max_rounds()) {
    throw Refusal(Refusal::Kind::kNotNow,
                  fmt::format("{} has spent its budget of {}; pass a greater --max-rounds",
                              campaign.name(), counted(*campaign.max_rounds(), "round")));
  }
}

}  // namespace

std::string make_pool_name(const std::string& campaign) {
  constexpr std::size_t kLettersKept = 24;
  std::string name = "sextant-";
  for (const char letter : campaign.substr(0, kLettersKept)) {
    if (is_ascii_letter(letter) || is_digit(letter) || letter == '-' || letter == '_')
      name += letter;
  }
  return fmt::format("{}-{}", name, random_hex(4));
}

CampaignRecord create_campaign(Store& store, const v1::CampaignSpec& spec) {
  CampaignRecord record{.name = spec.name(),
                        .revision = random_id(),
                        .state = v1::CampaignStatus::STATE_PAUSED,
                        .reason = std::string(kReasonPaused),
                        .explanation = "it has not been started yet",
                        .created_time = unix_time(),
                        .ended_time = unix_time(),
                        .uses_pool = spec.has_slurm(),
                        .pool_name = make_pool_name(spec.name())};
  store.campaigns().add(record);
  store.specs().add(record.id, record.revision, spec);
  CaseEdit(v1::CampaignSpec(), spec, /*keeps_results=*/false).store_versions(store, record.id);
  return record;
}

void check_imports(const v1::ImportEvaluationsRequest& request) {
  const auto is_finite = [](double value) { return std::isfinite(value); };
  const std::vector<Variable> variables = to_variables(request.spec());
  for (int row = 0; row < request.evaluations_size(); ++row) {
    const v1::ImportedEvaluation& imported = request.evaluations(row);
    bool is_sound = imported.point_size() == std::ssize(variables) &&
                    std::ranges::all_of(imported.point(), is_finite);
    for (int i = 0; is_sound && i < imported.point_size(); ++i)
      is_sound = !variables[i].is_choice() || variables[i].allows(imported.point(i)) ||
                 imported.point(i) == kRemovedOption;
    for (const auto& [name, value] : imported.outputs()) is_sound = is_sound && is_finite(value);
    for (const auto& [name, list] : imported.lists())
      is_sound = is_sound && std::ranges::all_of(list.values(), is_finite);
    if (is_sound) continue;
    throw Refusal(Refusal::Kind::kInvalid,
                  fmt::format("imported evaluation {} needs a finite value for each of the {}, and "
                              "finite outputs; nothing was imported",
                              row + 1, counted(std::ssize(variables), "variable")));
  }
}

v1::ImportEvaluationsResponse import_evaluations(Campaign& campaign,
                                                 const v1::ImportEvaluationsRequest& request) {
  std::set<Point> known;
  for (const Evaluation& entry : *campaign.evaluations().snapshot()) known.insert(entry.point);
  for (const auto& [point, id] : campaign.search().incomplete()) known.insert(point);
  EvaluationId last = campaign.store().evaluations().last_id(campaign.id());
  CaseResults& case_results = campaign.queue().case_results();
  bool bears_on_others = false;
  v1::ImportEvaluationsResponse response;
  for (const v1::ImportedEvaluation& imported : request.evaluations()) {
    if (!known.emplace(imported.point().begin(), imported.point().end()).second) continue;
    v1::Evaluation evaluation;
    evaluation.set_id(++last);
    evaluation.set_purpose(v1::Evaluation::PURPOSE_IMPORT);
    evaluation.set_revision(campaign.revision_number());
    evaluation.set_status(imported.failure().empty() ? v1::Evaluation::STATUS_OK
                                                     : v1::Evaluation::STATUS_FAILED);
    evaluation.set_failure(imported.failure());
    *evaluation.mutable_point() = imported.point();
    campaign.store().evaluations().add(campaign.id(), evaluation);
    bears_on_others |= import_tasks(campaign, evaluation.id(), imported);
    campaign.store().evaluations().set_result(campaign.id(), case_results.assemble(evaluation));
    response.set_added(response.added() + 1);
  }
  response.set_duplicates(request.evaluations_size() - response.added());
  if (response.added() > 0) {
    campaign.update([last](CampaignRecord& record) { record.forgiven_through = last; });
    if (bears_on_others) case_results.reassemble();
    campaign.restart_method();
  }
  return response;
}

void resume_by_request(Campaign& campaign, const v1::ResumeRequest& request) {
  check_new_budget(campaign, request);
  campaign.update([&](CampaignRecord& record) {
    if (request.has_max_evaluations()) record.budget = request.max_evaluations();
    if (request.has_max_rounds()) record.max_rounds = request.max_rounds();
  });
  const bool has_new_budget = request.has_max_evaluations() || request.has_max_rounds();
  if (campaign.explores() &&
      (campaign.evaluations().totals().requested_pending > 0 || campaign.record().study) &&
      !has_new_budget) {
    // The user knows of the failures, and a sample may begin where nothing can be simulated.
    campaign.update([&](CampaignRecord& record) {
      record.forgiven_through = campaign.driver().state().last_id;
    });
    return campaign.resume();
  }
  // After a verdict, the method would only give the same verdict again.
  const std::string& reason = campaign.record().reason;
  if (!campaign.is_finished() || reason == to_string(StopReason::kBudget) ||
      reason == kReasonCancelled) {
    campaign.resume_search();
  }
}

std::int64_t requeue_all_failures(Campaign& campaign) {
  const std::set<EvaluationId> ids = failures_to_retry(campaign);
  if (ids.empty()) return 0;
  requeue_evaluations(campaign, ids);
  // If they fail again, the fix has not worked.
  campaign.update([&](CampaignRecord& record) { record.forgiven_through = *ids.begin() - 1; });
  return std::ssize(ids);
}

std::int64_t retry_failures(Campaign& campaign, const v1::RetryRequest& request) {
  const std::set<EvaluationId> ids(request.ids().begin(), request.ids().end());
  for (const EvaluationId id : ids) require_failed(campaign, id);
  const std::set<EvaluationId> failures = ids.empty() ? failures_to_retry(campaign) : ids;
  if (failures.empty()) return 0;
  const bool were_all_requested = std::ranges::all_of(failures, [&](EvaluationId id) {
    return is_requested(campaign.evaluations().at(id).provenance.purpose);
  });
  if (!were_all_requested) {
    campaign.resume_search();
  } else if (!campaign.is_running()) {
    campaign.explore(campaign.record().uses_pool);
  }
  if (ids.empty()) return requeue_all_failures(campaign);
  requeue_evaluations(campaign, ids);
  return std::ssize(ids);
}

void kill_evaluation(Campaign& campaign, EvaluationId id) {
  const v1::Evaluation::Status status = evaluation_view(campaign, id, Logs::kNone).status();
  if (status != v1::Evaluation::STATUS_QUEUED && !campaign.queue().is_running(id)) {
    throw Refusal(Refusal::Kind::kNotNow, fmt::format("evaluation {} has ended already", id));
  }
  campaign.queue().fail(id, "it was ended by `sextant kill`");
}

}  // namespace sextant
