#include "server/campaign/views.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "common/os/system.h"
#include "common/spec/conversion.h"
#include "common/spec/earlier_model.h"
#include "common/spec/hidden_outputs.h"
#include "common/spec/loose_tolerances.h"
#include "common/spec/responses.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "server/base/refusal.h"
#include "server/campaign/case_views.h"
#include "server/campaign/history.h"
#include "server/campaign/kept_results.h"
#include "server/campaign/search_views.h"
#include "sextant/nearly_feasible.h"

namespace sextant {
namespace {

// These sizes are stated in the API.
constexpr int kPageEvaluations = 1000;
constexpr std::size_t kImprovementsShown = 200;
constexpr std::size_t kRunningShown = 100;
constexpr int kFailuresShown = 5;
/// Within the 4 MiB that a gRPC client takes by default.
constexpr std::size_t kPageBytes = 2 << 20;

/// Of one task: the one that runs now or gave the result, else the last. A case that was changed
/// may have a result of each version, and one that ran again for its folder may have failed since.
const AttemptRecord* attempt_to_show(const std::vector<AttemptRecord>& attempts,
                                     CaseVersion version, const v1::Evaluation& design) {
  const auto rank = [&](const AttemptRecord& record) {
    const bool is_to_blame = record.attempt.outcome() == v1::Attempt::OUTCOME_FAILED &&
                             design.status() == v1::Evaluation::STATUS_FAILED &&
                             design.failed_case() == record.lease.case_name();
    return std::tuple(record.attempt.outcome() == v1::Attempt::OUTCOME_RUNNING,
                      (record.gave_the_result || is_to_blame) && record.version == version,
                      record.lease.attempt());
  };
  return attempts.empty() ? nullptr : &*std::ranges::max_element(attempts, {}, rank);
}

/// The case that has failed, else one that runs, else the last to start.
CaseIndex case_to_show(const Campaign& campaign, const v1::Evaluation& evaluation) {
  if (!campaign.cases().are_named()) return 0;
  if (const auto failed = campaign.cases().find(evaluation.failed_case())) return *failed;
  if (campaign.queue().is_running(evaluation.id()))
    return campaign.queue().running().lower_bound({evaluation.id(), 0})->first.case_index;
  const auto started =
      campaign.store().attempts().first_start_and_last_case(campaign.id(), evaluation.id());
  return started ? campaign.cases().find(started->second).value_or(0) : 0;
}

void add_attempts(const std::vector<AttemptRecord>& attempts, v1::Evaluation& evaluation) {
  for (const AttemptRecord& record : attempts) {
    v1::Attempt& attempt = *evaluation.add_attempts() = record.attempt;
    // Its worker saw a success where the present formulas see none.
    if (record.gave_the_result && attempt.outcome() == v1::Attempt::OUTCOME_OK &&
        evaluation.status() == v1::Evaluation::STATUS_FAILED) {
      attempt.set_outcome(v1::Attempt::OUTCOME_FAILED);
      attempt.set_cause(evaluation.failure());
    }
  }
}

const ChangedReadings& changed_readings_of(const Campaign& campaign) {
  return campaign.queue().case_results().changed_readings();
}

/// Under scatter, its figures are those by which the search ranks it.
void add_assessment(const Campaign& campaign, v1::Evaluation& evaluation) {
  const Definition& definition = campaign.definition();
  if (!definition.problem().is_judged_under_scatter() || !evaluation.has_objective() ||
      !campaign.evaluations().contains(evaluation.id()))
    return;
  const Evaluation& own = campaign.evaluations().at(evaluation.id());
  const Standing standing = standing_of(definition.problem(), definition.settings, own);
  evaluation.set_objective(definition.formulation.stated_objective(standing.objective));
  evaluation.set_violation(standing.violation);
  evaluation.set_feasible(standing.feasible());
  if (!own.assessment || own.assessment->constraints.empty()) return;
  evaluation.mutable_constraints()->Assign(own.assessment->constraints.begin(),
                                           own.assessment->constraints.end());
  evaluation.clear_worst_miss();
  if (auto miss = worst_miss_of(definition, own.point, own.assessment->constraints))
    *evaluation.mutable_worst_miss() = std::move(*miss);
}

void complete(const Campaign& campaign, v1::Evaluation& evaluation, Logs logs) {
  evaluation.set_imported(evaluation.round() == 0 &&
                          !is_requested(static_cast<Purpose>(evaluation.purpose())));
  if (evaluation.status() == v1::Evaluation::STATUS_OK) {
    add_responses(campaign.definition(), evaluation);
    add_assessment(campaign, evaluation);

  } else if (evaluation.status() == v1::Evaluation::STATUS_QUEUED &&
             campaign.queue().is_running(evaluation.id())) {
    evaluation.set_status(v1::Evaluation::STATUS_RUNNING);
  }

  if (evaluation.has_objective() || evaluation.status() == v1::Evaluation::STATUS_INCOMPLETE)
    evaluation.set_earlier_model(
        !campaign.store().kept_results().cases_of(campaign.id(), evaluation.id()).empty());
  for (std::string& each : campaign.store().history().tags_of(campaign.id(), evaluation.id()))
    evaluation.add_tags(std::move(each));
  for (std::string& each : changed_readings_of(campaign).warnings_on(evaluation.id()))
    evaluation.add_warnings(std::move(each));

  const Cases& cases = campaign.cases();
  const CaseIndex index = case_to_show(campaign, evaluation);
  AttemptTable table = campaign.store().attempts();
  const auto attempts = table.of(campaign.id(), evaluation.id(), cases.name(index));
  if (!cases.are_named()) add_attempts(attempts, evaluation);
  const AttemptRecord* shown =
      attempt_to_show(attempts, campaign.queue().case_results().version(index), evaluation);
  if (shown == nullptr || evaluation.status() == v1::Evaluation::STATUS_QUEUED) return;
  evaluation.set_worker(shown->attempt.worker());
  evaluation.set_started_time(shown->attempt.started_time());
  if (shown->attempt.has_ended_time()) evaluation.set_finished_time(shown->attempt.ended_time());
  evaluation.set_folder(shown->folder);
  if (cases.are_named()) {
    evaluation.set_started_time(
        table.first_start_and_last_case(campaign.id(), evaluation.id())->first);
    evaluation.set_folder(std::filesystem::path(shown->folder).parent_path());
  }
  if (logs == Logs::kOfFailures && evaluation.status() == v1::Evaluation::STATUS_FAILED) {
    const StoredLogs stored = table.logs(shown->lease);
    evaluation.set_stdout_tail(to_utf8(stored.standard_output.data()));
    evaluation.set_stderr_tail(to_utf8(stored.standard_error.data()));
  }
}

v1::Improvement in_short(const Campaign& campaign, EvaluationId id, const Standing& standing) {
  v1::Improvement shown;
  shown.set_id(id);
  shown.set_round(campaign.evaluations().at(id).round);
  shown.set_objective(campaign.definition().formulation.stated_objective(standing.objective));
  shown.set_violation(standing.violation);
  shown.set_feasible(standing.feasible());
  const Evaluation& own = campaign.evaluations().at(id);
  const bool has_moments = own.assessment && !own.assessment->constraints.empty();
  if (auto miss =
          worst_miss_of(campaign.definition(), own.point,
                        has_moments ? own.assessment->constraints : own.responses.constraints))
    *shown.mutable_worst_miss() = std::move(*miss);
  return shown;
}

void add_improvements(const Campaign& campaign, v1::CampaignStatus& status) {
  const auto& all = campaign.evaluations().improvements();
  if (all.empty()) return;
  const Baseline start = baseline_of(campaign.search());
  status.set_baseline(start.kind);
  status.set_start_follows_requests(
      start.kind == v1::CampaignStatus::BASELINE_START &&
      is_requested(campaign.evaluations().entry(0).provenance.purpose));
  *status.mutable_start() = evaluation_view(campaign, start.id, Logs::kNone);
  *status.mutable_best() = evaluation_view(campaign, all.rbegin()->first, Logs::kNone);
  const std::size_t stride = (all.size() + kImprovementsShown - 1) / kImprovementsShown;
  std::size_t position = 0;
  for (const auto& [id, standing] : all) {
    const bool is_in_step = position++ % stride == 0;
    if (!is_in_step && position != all.size()) continue;
    *status.add_improvements() = in_short(campaign, id, standing);
  }
}

void add_near_best(const Campaign& campaign, v1::CampaignStatus& status) {
  const std::optional<EvaluationId> id = near_best_of(campaign.search());
  if (!id) return;
  const EvaluationLog& log = campaign.evaluations();
  *status.mutable_near_best() = in_short(campaign, *id, log.improvements().at(*id));
  status.set_designs_to_near_best(
      campaign.store().evaluations().count_proposed_through(campaign.id(), *id));
}

/// Those on what the stored results mean.
void add_notes_on_results(const Campaign& campaign, v1::CampaignStatus& status) {
  status.set_has_kept_results(campaign.store().kept_results().any(campaign.id()));
  // Each of these makes the next beside the point.
  if (const auto differs = note_on_renewed_results(campaign)) {
    status.set_kept_results_differ(true);
    status.add_notes((status.best().earlier_model()
                          ? "the best design's results come from an earlier model; "
                          : "") +
                     *differs);
  } else if (const std::optional<EvaluationId> id = best_under_renewal(campaign)) {
    status.set_renewed_evaluation(*id);
    status.add_notes(fmt::format(
        "evaluation {} is to be simulated again, and until then cannot be the best design{}", *id,
        status.best().earlier_model() ? "; the one in its place comes from an earlier model" : ""));
  } else if (const auto note = note_on_earlier_model(campaign.spec(), status.best())) {
    status.add_notes(*note);
  }
  if (const auto note = note_on_tolerated_misses(campaign.definition(), status.best()))
    status.add_notes(*note);
  if (const auto note = note_on_hidden_outputs(campaign.spec(), status.best()))
    status.add_notes(*note);
  for (const std::string& note : notes_on_labels(campaign.spec(), status.best()))
    status.add_notes(note);
}

void add_search(const Campaign& campaign, v1::CampaignStatus& status) {
  const Definition& definition = campaign.definition();
  const EvaluationLog& log = campaign.evaluations();
  if (!campaign.is_finished() && !campaign.explores()) status.set_phase(phase_of(log));
  if (const std::optional<EvaluationId> id = latest_step_of(campaign.search())) {
    const Evaluation& step = log.at(*id);
    *status.mutable_latest_step() =
        in_short(campaign, *id, standing_of(definition.problem(), definition.settings, step));
  }
  const auto near = nearly_feasible_of(definition.problem(), definition.settings, log);
  if (!near) return;
  v1::NearlyFeasible& shown = *status.mutable_nearly_feasible();
  *shown.mutable_design() = evaluation_view(campaign, log.id_at(near->index), Logs::kNone);
  for (const MissedLimit& each : near->misses) {
    v1::NearlyFeasible::Miss& miss = *shown.add_misses();
    miss.set_constraint(static_cast<std::uint32_t>(each.constraint));
    miss.set_limit(each.limit);
    miss.set_amount(each.amount);
  }
}

void add_running(const Campaign& campaign, v1::CampaignStatus& status) {
  const Queue& queue = campaign.queue();
  const std::set<EvaluationId> designs = queue.running_designs();
  status.set_running(std::ssize(designs));
  status.set_queued(queue.pending().designs() -
                    std::ranges::count_if(
                        designs, [&](EvaluationId id) { return queue.pending().contains(id); }));
  std::vector<std::pair<double, TaskId>> by_start;
  for (const auto& [task, attempt] : queue.running())
    by_start.emplace_back(attempt.started_time, task);
  std::ranges::sort(by_start);
  std::set<EvaluationId> shown;
  for (const auto& [started, task] : by_start) {
    if (campaign.cases().are_named() && std::cmp_less(status.running_tasks_size(), kRunningShown))
      *status.add_running_tasks() = running_task_view(campaign, queue.running().at(task));
    if (shown.size() < kRunningShown && shown.insert(task.evaluation).second)
      *status.add_running_evaluations() = evaluation_view(campaign, task.evaluation, Logs::kNone);
  }
}

void add_failures(const Campaign& campaign, v1::CampaignStatus& status) {
  const std::set<EvaluationId>& failures = campaign.evaluations().failures();
  auto id = std::ranges::prev(failures.end(), kFailuresShown, failures.begin());
  for (; id != failures.end(); ++id) {
    *status.add_recent_failures() = evaluation_view(campaign, *id, Logs::kOfFailures);
  }
}

v1::CampaignStatus status_of_record(const CampaignRecord& record) {
  v1::CampaignStatus status;
  status.set_name(record.name);
  status.set_state(record.state);
  status.set_reason(record.reason);
  status.set_explanation(record.explanation);
  status.set_is_exploring(record.earlier.has_value());
  if (record.study) status.set_studied_evaluation(record.study->design);
  status.set_created_time(record.created_time);
  if (record.ended_time) status.set_ended_time(*record.ended_time);
  status.set_now(unix_time());
  return status;
}

v1::LogChunk chunk_of(const v1::LogTail& tail, std::uint64_t from) {
  const std::uint64_t first = tail.size() - std::min(tail.size(), tail.data().size());
  v1::LogChunk chunk;
  chunk.set_offset(std::clamp(from, first, tail.size()));
  chunk.set_data(tail.data().substr(chunk.offset() - first));
  return chunk;
}

}  // namespace

v1::Evaluation evaluation_view(const Campaign& campaign, EvaluationId id, Logs logs) {
  std::optional<v1::Evaluation> evaluation = campaign.store().evaluations().find(campaign.id(), id);
  if (!evaluation) {
    throw Refusal(Refusal::Kind::kNotFound,
                  fmt::format("{} has no evaluation {}; `sextant export` lists its evaluations",
                              campaign.name(), id));
  }
  complete(campaign, *evaluation, logs);
  return std::move(*evaluation);
}

v1::ListEvaluationsResponse evaluations_page(const Campaign& campaign,
                                             const v1::ListEvaluationsRequest& request) {
  const int limit = request.limit() == 0 || request.limit() > kPageEvaluations
                        ? kPageEvaluations
                        : static_cast<int>(request.limit());
  // It cannot be loaded while its evaluations are visited.
  const bool has_cases = campaign.search().definition()->cases.are_named();
  v1::ListEvaluationsResponse page;
  std::size_t bytes = 0;
  const auto add_and_go_on = [&](v1::Evaluation& evaluation) {
    complete(campaign, evaluation, request.with_failure_logs() ? Logs::kOfFailures : Logs::kNone);
    if (has_cases) add_tasks(campaign, evaluation);
    bytes += evaluation.ByteSizeLong();
    *page.add_evaluations() = std::move(evaluation);
    return page.evaluations_size() < limit && bytes < kPageBytes;
  };
  if (request.ids().empty() && request.point().empty() && request.tag().empty())
    campaign.store().evaluations().visit(campaign.id(), request.after_id(), add_and_go_on);
  std::set<EvaluationId> ids(request.ids().begin(), request.ids().end());
  if (!request.tag().empty()) ids = {tagged_evaluation(campaign, request.tag())};
  const EvaluationLog& log = campaign.evaluations();
  for (std::size_t index = 0; index < log.size() && !request.point().empty(); ++index) {
    if (std::ranges::equal(log.entry(index).point, request.point())) ids.insert(log.id_at(index));
  }
  if (const auto found =
          campaign.search().incomplete().find({request.point().begin(), request.point().end()});
      found != campaign.search().incomplete().end())
    ids.insert(found->second);
  for (auto id = ids.upper_bound(request.after_id()); id != ids.end(); ++id) {
    std::optional<v1::Evaluation> found = campaign.store().evaluations().find(campaign.id(), *id);
    if (found && !add_and_go_on(*found)) break;
  }
  return page;
}

v1::CampaignStatus status_view(const Campaign& campaign, std::int64_t batch) {
  const EvaluationLog::Totals& totals = campaign.evaluations().totals();
  v1::CampaignStatus status = status_of_record(campaign.record());
  status.set_evaluations(totals.settled + totals.incomplete);
  status.set_failed(totals.failed);
  status.set_imported(totals.imported);
  status.set_requested(totals.requested_results());
  status.set_requested_failed(totals.requested_failed);
  status.set_requested_pending(totals.requested_pending);
  status.set_rounds(totals.rounds);
  status.set_batch(batch);
  status.set_revision(campaign.revision_number());
  status.set_simulating_seconds(campaign.queue().busy_time().total());
  add_budget(campaign, batch, status);
  if (const auto median = campaign.search().durations().median())
    status.set_median_seconds(*median);
  for (const std::string& note : campaign.notes()) status.add_notes(note);
  if (const auto note =
          note_on_slow_rounds(campaign.definition(), campaign.search().memory_need().round);
      note && campaign.is_running() && !campaign.explores())
    status.add_notes(*note);
  for (const std::string& note : changed_readings_of(campaign).notes()) status.add_notes(note);
  for (const std::string& name : campaign.search().flat_constraints())
    status.add_flat_constraints(name);
  add_improvements(campaign, status);
  // It reads the history, which the status of a running campaign does not.
  if (!campaign.is_running()) add_near_best(campaign, status);
  add_notes_on_results(campaign, status);
  if (const std::optional<EvaluationId> id = campaign.search().best_in_second())
    *status.mutable_best_in_second() = evaluation_view(campaign, *id, Logs::kNone);
  add_search(campaign, status);
  add_running(campaign, status);
  add_failures(campaign, status);
  if (campaign.cases().are_named()) add_cases(campaign, status);
  return status;
}

v1::CampaignStatus status_without_results(const Campaign& campaign) {
  v1::CampaignStatus status = status_of_record(campaign.record());
  EvaluationTable table = campaign.store().evaluations();
  status.set_failed(table.count_simulated(campaign.id(), v1::Evaluation::STATUS_FAILED));
  status.set_evaluations(status.failed() +
                         table.count_simulated(campaign.id(), v1::Evaluation::STATUS_OK));
  status.set_max_evaluations(campaign.record().budget.value_or(
      campaign.spec().solver().has_max_evaluations()
          ? campaign.spec().solver().max_evaluations()
          : default_max_evaluations(campaign.definition().problem())));
  status.add_notes(campaign.why_not_loaded());
  return status;
}

CaseIndex case_to_read(const Campaign& campaign, const v1::ReadLogsRequest& request) {
  if (request.case_name().empty())
    return case_to_show(campaign, evaluation_view(campaign, request.id(), Logs::kNone));
  if (const auto index = campaign.cases().find(request.case_name())) return *index;
  throw Refusal(
      Refusal::Kind::kNotFound,
      fmt::format("{} has no case {}; {}", campaign.name(), in_quotes(request.case_name()),
                  campaign.cases().are_named()
                      ? did_you_mean(request.case_name(), case_names(campaign.spec()))
                      : "it has no [cases], so name none"));
}

v1::ReadLogsResponse stored_logs_view(const Campaign& campaign,
                                      const v1::ReadLogsRequest& request) {
  v1::ReadLogsResponse response;
  *response.mutable_evaluation() = evaluation_view(campaign, request.id(), Logs::kNone);
  if (campaign.cases().are_named()) add_tasks(campaign, *response.mutable_evaluation());
  const CaseIndex index = case_to_read(campaign, request);
  response.set_case_name(campaign.cases().name(index));
  const auto attempts =
      campaign.store().attempts().of(campaign.id(), request.id(), response.case_name());
  const AttemptRecord* shown = attempt_to_show(
      attempts, campaign.queue().case_results().version(index), response.evaluation());
  if (shown == nullptr) return response;
  response.set_attempt(shown->lease.attempt());
  const bool goes_on = request.attempt() == response.attempt();
  const StoredLogs logs = campaign.store().attempts().logs(shown->lease);
  *response.mutable_stdout_chunk() =
      chunk_of(logs.standard_output, goes_on ? request.stdout_offset() : 0);
  *response.mutable_stderr_chunk() =
      chunk_of(logs.standard_error, goes_on ? request.stderr_offset() : 0);
  return response;
}

}  // namespace sextant
