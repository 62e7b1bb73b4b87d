#include "server/campaign/campaign.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "base/log.h"
#include "base/system.h"
#include "sextant/method.h"

namespace sextant {

Campaign::Campaign(Store& store, CampaignRecord record)
    : store_(store), record_(std::move(record)), queue_(store, record_.id, ledger_) {
  reload();
}

v1::CampaignSpec Campaign::whole_spec() const {
  std::optional<v1::CampaignSpec> spec = store_.spec(id(), record_.revision);
  if (!spec) throw std::runtime_error("the store has lost the spec of " + name());
  spec->set_name(name());
  return std::move(*spec);
}

void Campaign::reload() {
  queue_.load(std::make_shared<const Definition>(whole_spec()));
}

std::uint32_t Campaign::mark() const {
  return static_cast<std::uint32_t>(std::llround(1e6 * record_.created_time));
}

std::int64_t Campaign::budget() const {
  if (record_.budget) return *record_.budget;
  if (spec().solver().has_max_evaluations()) return spec().solver().max_evaluations();
  return default_max_evaluations(definition().problem());
}

std::optional<EvaluationId> Campaign::next_point() {
  return is_running() && !is_closing_ ? queue_.next(budget()) : std::nullopt;
}

std::optional<double> Campaign::expected_seconds() const {
  // The next may take longer than any so far, and one that is cut off is wholly wasted.
  constexpr double kMargin = 1.2;
  const std::optional<double> longest = ledger_.longest_seconds();
  if (!longest) return std::nullopt;
  const v1::SimulationSpec& simulation = spec().simulation();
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
  has_just_ended_ = has_just_ended_ || is_running();
  update([&](CampaignRecord& record) {
    record.state = state;
    record.reason = reason;
    record.explanation = explanation;
    record.ended_time = unix_time();
  });
  logging::info("{}: {}: {}", name(), reason, explanation);
}

void Campaign::resume() {
  update([this](CampaignRecord& record) {
    if (ledger_.failures_in_a_row(record.forgiven_through) >= kFailuresInARowLimit) {
      record.forgiven_through = store_.last_evaluation(record.id);
    }
    record.state = v1::CampaignStatus::STATE_RUNNING;
    record.reason.clear();
    record.explanation.clear();
    record.ended_time.reset();
    record.pool_problem.clear();
  });
}

}  // namespace sextant
