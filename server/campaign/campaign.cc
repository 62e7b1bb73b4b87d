#include "server/campaign/campaign.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "common/os/log.h"
#include "common/os/system.h"
#include "server/campaign/case_edit.h"
#include "server/campaign/notes.h"

namespace sextant {
namespace {

v1::CampaignSpec stored_spec(Store& store, const CampaignRecord& record) {
  std::optional<v1::CampaignSpec> spec = store.specs().find(record.id, record.revision);
  if (!spec) throw std::runtime_error("the store has lost the spec of " + record.name);
  // The record has the name, since --fresh renames the campaign that it replaces.
  spec->set_name(record.name);
  return std::move(*spec);
}

}  // namespace

Campaign::Campaign(Store& store, const CampaignRecord& record)
    : Campaign(store, record, std::make_shared<const Definition>(stored_spec(store, record))) {}

Campaign::Campaign(Store& store, CampaignRecord record,
                   std::shared_ptr<const Definition> definition)
    : store_(store),
      record_(std::move(record)),
      search_(std::move(definition)),
      queue_(store, record_.id, search_) {
  load();
}

v1::CampaignSpec Campaign::whole_spec() const {
  return stored_spec(store_, record_);
}

void Campaign::reload(std::shared_ptr<const Definition> definition) {
  search_ = CampaignSearch(std::move(definition));
  load();
}

void Campaign::restart_method() {
  store_.campaigns().set_checkpoint(id(), "");
  reload(search_.definition());
}

void Campaign::load() {
  revision_number_ = store_.specs().count(id());
  notes_ = notes_on(definition());
  if (const auto names = cases_run_unfilled(store_, id(), spec()); !names.empty())
    notes_.push_back(note_on_unfilled_values({names.begin(), names.end()}));
  queue_.load();
  driver().set_state({.checkpoint = store_.campaigns().checkpoint(id()),
                      .last_id = store_.evaluations().last_id(id())});
  update_driver();
}

void Campaign::update_driver() {
  std::optional<std::int64_t> budget = record_.budget;
  if (!budget && spec().solver().has_max_evaluations()) budget = spec().solver().max_evaluations();
  driver().set_budget(budget);
  std::optional<std::int64_t> rounds = record_.max_rounds;
  if (!rounds && spec().solver().has_max_rounds()) rounds = spec().solver().max_rounds();
  driver().set_max_rounds(rounds);
  DriverState state = driver().state();
  state.forgiven_through = record_.forgiven_through;
  driver().set_state(std::move(state));
}

std::uint32_t Campaign::mark() const {
  return static_cast<std::uint32_t>(std::llround(1e6 * record_.created_time));
}

std::optional<TaskId> Campaign::next_task(const TaskFilter& filter) {
  return is_running() && !is_closing_ ? queue_.next(filter) : std::nullopt;
}

bool Campaign::accept(const v1::Report& report) {
  const bool is_known = queue_.accept(report);
  if (queue_.take_change_of_history()) restart_method();
  return is_known;
}

std::optional<double> Campaign::expected_seconds(CaseIndex index) const {
  // The next may take longer than any so far, and one that is cut off is wholly wasted.
  constexpr double kMargin = 1.2;
  const std::optional<double> longest = queue_.case_results().durations(index).longest();
  if (!longest) return std::nullopt;
  const v1::SimulationSpec& simulation = cases().simulation(index);
  return std::min(kMargin * *longest,
                  simulation.has_timeout_seconds() ? simulation.timeout_seconds() : kInfinity);
}

void Campaign::pause(std::string_view reason, const std::string& explanation) {
  stop(v1::CampaignStatus::STATE_PAUSED, reason, explanation);
}

void Campaign::finish(std::string_view reason, const std::string& explanation) {
  queue_.interrupt("the campaign has ended");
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

}  // namespace sextant
