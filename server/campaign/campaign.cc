#include "server/campaign/campaign.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "common/os/log.h"
#include "common/os/system.h"
#include "server/base/refusal.h"
#include "server/campaign/case_edit.h"
#include "server/campaign/kept_results.h"
#include "server/campaign/notes.h"

namespace sextant {
namespace {

v1::CampaignSpec stored_spec(Store& store, const CampaignRecord& record, SpecTable::Files files) {
  std::optional<v1::CampaignSpec> spec = store.specs().find(record.id, record.revision, files);
  if (!spec) throw std::runtime_error("the store has lost the spec of " + record.name);
  // The record has the name, since --fresh renames the campaign that it replaces.
  spec->set_name(record.name);
  return std::move(*spec);
}

}  // namespace

Campaign::Campaign(Store& store, CampaignRecord record, double most_bytes,
                   std::shared_ptr<const Definition> definition)
    : store_(store),
      record_(std::move(record)),
      most_bytes_(most_bytes),
      definition_(std::move(definition)),
      had_running_attempts_(!store.attempts().running(record_.id).empty()) {}

const Definition& Campaign::definition() const {
  if (!definition_)
    definition_ = std::make_shared<const Definition>(
        stored_spec(store_, record_, SpecTable::Files::kSkipped));
  return *definition_;
}

v1::CampaignSpec Campaign::whole_spec() const {
  return stored_spec(store_, record_, SpecTable::Files::kRead);
}

bool Campaign::load_for(Seconds time) const {
  if (is_loaded() || is_too_large_) return true;
  try {
    if (!loaded_) begin_loading();
    read_evaluations(steady_time() + time.count(), most_bytes_);
    is_too_large_ = loaded_->search.memory_need().history > most_bytes_;
  } catch (const std::exception& error) {
    loaded_.reset();
    if (!is_lack_of_memory(error)) throw;
    is_too_large_ = true;
  }
  if (is_too_large_) loaded_.reset();
  return is_loaded() || is_too_large_;
}

bool Campaign::try_to_load() const {
  return load_for(Seconds(kInfinity)) && is_loaded();
}

std::string Campaign::why_not_loaded() const {
  return fmt::format(
      "its results do not fit into the {} of memory that are available, so none is shown, but all "
      "are stored; {}",
      format_bytes(most_bytes_), kCureForLittleMemory);
}

Campaign::Loaded& Campaign::loaded() const {
  if (is_loaded() || try_to_load()) return *loaded_;
  throw Refusal(Refusal::Kind::kNotNow, name() + ": " + why_not_loaded());
}

bool Campaign::unload() {
  if (is_active() || (is_loaded() && queue().has_revoked()) || (!loaded_ && !definition_))
    return false;
  had_running_attempts_ = false;
  loaded_.reset();
  definition_.reset();
  return true;
}

void Campaign::reload(std::shared_ptr<const Definition> definition) {
  definition_ = std::move(definition);
  if (!loaded_) return;
  begin_loading();
  read_evaluations(kInfinity, kInfinity);
}

void Campaign::restart_method() {
  store_.campaigns().set_checkpoint(id(), "");
  reload(definition_);
}

void Campaign::begin_loading() const {
  std::vector<std::string> notes = notes_on(definition());
  if (const auto names = cases_run_unfilled(store_, id(), spec()); !names.empty())
    notes.push_back(note_on_unfilled_values({names.begin(), names.end()}));
  CampaignSearch empty(definition_, store_.reader_of(id()));
  // A queue that is there has attempts yet to revoke.
  if (loaded_) {
    loaded_->search = std::move(empty);
  } else {
    loaded_ = std::make_unique<Loaded>(store_, id(), std::move(empty));
  }
  loaded_->read_through = 0;
  loaded_->revision_number = std::ssize(store_.specs().submissions(id()));
  loaded_->notes = std::move(notes);
  loaded_->queue.begin_loading();
}

void Campaign::read_evaluations(double deadline, double most_bytes) const {
  bool goes_on = true;
  store_.evaluations().visit(id(), loaded_->read_through, [&](const v1::Evaluation& evaluation) {
    loaded_->queue.load(evaluation);
    loaded_->read_through = evaluation.id();
    return goes_on =
               steady_time() < deadline && loaded_->search.memory_need().history <= most_bytes;
  });
  loaded_->is_whole = goes_on;
  if (!goes_on) return;
  loaded_->search.driver().set_state({.checkpoint = store_.campaigns().checkpoint(id()),
                                      .last_id = store_.evaluations().last_id(id())});
  update_driver();
  loaded_->search.driver().assess();
}

void Campaign::update_driver() const {
  Driver& own = loaded_->search.driver();
  std::optional<std::int64_t> budget = record_.budget;
  if (!budget && spec().solver().has_max_evaluations()) budget = spec().solver().max_evaluations();
  own.set_budget(budget);
  std::optional<std::int64_t> rounds = record_.max_rounds;
  if (!rounds && spec().solver().has_max_rounds()) rounds = spec().solver().max_rounds();
  own.set_max_rounds(rounds);
  DriverState state = own.state();
  state.forgiven_through = record_.forgiven_through;
  own.set_state(std::move(state));
  loaded_->queue.hold_search(explores());
}

std::uint32_t Campaign::mark() const {
  return static_cast<std::uint32_t>(std::llround(1e6 * record_.created_time));
}

std::optional<TaskId> Campaign::next_task(const TaskFilter& filter) {
  return is_running() && is_loaded() && !is_closing_ ? queue().next(filter) : std::nullopt;
}

bool Campaign::accept(const v1::Report& report) {
  const bool is_known = queue().accept(report);
  if (queue().take_change_of_history()) restart_method();
  return is_known;
}

std::optional<double> Campaign::expected_seconds(CaseIndex index) const {
  // The next may take longer than any so far, and one that is cut off is wholly wasted.
  constexpr double kMargin = 1.2;
  const std::optional<double> longest = queue().case_results().durations(index).longest();
  if (!longest) return std::nullopt;
  const v1::SimulationSpec& simulation = cases().simulation(index);
  return std::min(kMargin * *longest,
                  simulation.has_timeout_seconds() ? simulation.timeout_seconds() : kInfinity);
}

void Campaign::pause(std::string_view reason, const std::string& explanation) {
  stop(v1::CampaignStatus::STATE_PAUSED, reason, explanation);
}

void Campaign::finish(std::string_view reason, const std::string& explanation) {
  if (try_to_load()) {
    queue().interrupt("the campaign has ended");
  } else {
    for (const AttemptRecord& each : store_.attempts().running(id()))
      store_.attempts().end(each.lease, v1::Attempt::OUTCOME_INTERRUPTED, "the campaign has ended");
    had_running_attempts_ = false;
  }
  stop(v1::CampaignStatus::STATE_FINISHED, reason, explanation);
}

void Campaign::stop(v1::CampaignStatus::State state, std::string_view reason,
                    const std::string& explanation) {
  has_just_stopped_ = has_just_stopped_ || is_running();
  update([&](CampaignRecord& record) {
    record.state = state;
    record.reason = reason;
    record.explanation = explanation;
    record.ended_time = unix_time();
  });
  logging::info("{}: {}: {}", name(), reason, explanation);
}

void Campaign::resume() {
  driver().resume();
  update([this](CampaignRecord& record) {
    record.forgiven_through = driver().state().forgiven_through;
    record.state = v1::CampaignStatus::STATE_RUNNING;
    record.reason.clear();
    record.explanation.clear();
    record.ended_time.reset();
    record.pool_problem.clear();
  });
}

void Campaign::resume_search() {
  update([](CampaignRecord& record) { record.earlier.reset(); });
  resume();
}

void Campaign::explore(bool uses_pool) {
  EarlierState earlier{record_.state, record_.reason, record_.explanation, record_.uses_pool};
  if (is_running() || (!is_finished() && evaluations().totals().rounds == 0)) {
    earlier.state = v1::CampaignStatus::STATE_PAUSED;
    earlier.reason = kReasonPaused;
    earlier.explanation = evaluations().totals().rounds == 0 ? "no search has been started"
                                                             : "its search was interrupted";
  }
  update([&](CampaignRecord& record) {
    if (!record.earlier) record.earlier = earlier;
    record.uses_pool = uses_pool;
  });
  resume();
}

void Campaign::end_exploring() {
  give_up_renewals(*this);
  EarlierState earlier = record_.earlier.value();
  update([&](CampaignRecord& record) {
    record.earlier.reset();
    record.uses_pool = earlier.uses_pool && spec().has_slurm();
  });
  const bool had_verdict = earlier.state == v1::CampaignStatus::STATE_FINISHED &&
                           earlier.reason != to_string(StopReason::kBudget) &&
                           earlier.reason != kReasonCancelled;
  if (had_verdict && driver().state().checkpoint.empty() && note_on_renewed_results(*this))
    return pause(kReasonPaused,
                 "the search had ended on results that the present simulation does not give");

  // The checkpoint is that of the verdict, until a requested design becomes the best.
  const std::optional<EvaluationId> best_before = evaluations().best();
  const auto is_best_before_feasible = [&] {
    return best_before && standing_of(definition().problem(), definition().settings,
                                      evaluations().at(*best_before))
                              .feasible();
  };
  const bool was_feasible = is_best_before_feasible();
  driver().assess();
  if (had_verdict && was_feasible && !is_best_before_feasible()) {
    return pause(kReasonPaused, fmt::format("evaluation {}, at which the search had ended, has "
                                            "proved to fail more often than is allowed",
                                            *best_before));
  }
  const std::optional<EvaluationId> best = evaluations().best();
  if (had_verdict && best && is_requested(evaluations().at(*best).provenance.purpose) &&
      !store_.kept_results().has_replaced(id(), *best) &&
      (driver().state().checkpoint.empty() || best != best_before)) {
    return pause(
        kReasonPaused,
        fmt::format("evaluation {} is better than the design at which the search had ended",
                    *best));
  }
  stop(earlier.state, earlier.reason, earlier.explanation);
}

}  // namespace sextant
