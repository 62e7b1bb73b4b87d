#include "server/campaign/ledger.h"

#include <algorithm>
#include <atomic>
#include <utility>

namespace sextant {
namespace {

/// Enough to see the spread, and few enough to follow a design that gets slower to simulate.
constexpr std::size_t kDurationsKept = 32;

}  // namespace

Ledger::Ledger(std::shared_ptr<const Definition> definition) : definition_(std::move(definition)) {}

std::size_t Ledger::index_of(EvaluationId id) const {
  return static_cast<std::size_t>(std::ranges::lower_bound(labels_, id, {}, &Label::id) -
                                  labels_.begin());
}

bool Ledger::contains(EvaluationId id) const {
  return std::ranges::binary_search(labels_, id, {}, &Label::id);
}

const Evaluation& Ledger::entry(std::size_t index) const {
  const auto held = held_back_.find(index);
  return held != held_back_.end() ? held->second : (*history_)[index];
}

std::vector<Evaluation>& Ledger::writable_history() const {
  if (history_.use_count() > 1) history_ = std::make_shared<std::vector<Evaluation>>(*history_);
  std::atomic_thread_fence(std::memory_order_acquire);  // use_count() itself orders nothing.
  for (auto& [index, result] : std::exchange(held_back_, {}))
    (*history_)[index] = std::move(result);
  return *history_;
}

std::shared_ptr<const std::vector<Evaluation>> Ledger::snapshot() const {
  if (!held_back_.empty()) writable_history();
  return history_;
}

void Ledger::count(std::size_t index, int sign) {
  const Outcome outcome = entry(index).outcome;
  if (outcome == Outcome::kPending) totals_.pending += sign;
  if (labels_[index].round == 0) {
    totals_.imported += sign;
    return;
  }
  totals_.spent += sign;
  if (outcome != Outcome::kPending) totals_.settled += sign;
  if (outcome != Outcome::kFailed) return;
  totals_.failed += sign;
  if (sign > 0) {
    failures_.insert(labels_[index].id);
  } else {
    failures_.erase(labels_[index].id);
  }
}

void Ledger::add(const v1::Evaluation& evaluation) {
  writable_history().push_back({.point = point_of(evaluation)});
  labels_.push_back({.id = evaluation.id(), .round = evaluation.round()});
  count(labels_.size() - 1, 1);
  totals_.rounds = std::max(totals_.rounds, evaluation.round());
  if (evaluation.status() != v1::Evaluation::STATUS_QUEUED) settle(evaluation);
}

void Ledger::settle(const v1::Evaluation& result) {
  const std::size_t index = index_of(result.id());
  count(index, -1);
  Evaluation& settled = history_.use_count() > 1
                            ? held_back_.try_emplace(index, entry(index)).first->second
                            : writable_history()[index];
  auto verdict = definition_->judge(result);
  settled.outcome = Outcome::kFailed;
  if (Responses* responses = std::get_if<Responses>(&verdict)) {
    settled.outcome = Outcome::kSucceeded;
    settled.responses = std::move(*responses);
    rank(result.id(), standing_of(definition_->problem(), definition_->settings, settled.point,
                                  settled.responses));
    if (result.has_seconds()) durations_.push_back(result.seconds());
    if (durations_.size() > kDurationsKept) durations_.pop_front();
  }
  count(index, 1);
}

void Ledger::erase(EvaluationId id) {
  const std::size_t index = index_of(id);
  count(index, -1);
  std::vector<Evaluation>& history = writable_history();
  history.erase(history.begin() + static_cast<std::ptrdiff_t>(index));
  labels_.erase(labels_.begin() + static_cast<std::ptrdiff_t>(index));
}

/// Goes by ids, so the outcome does not depend on the order in which results arrive.
void Ledger::rank(EvaluationId id, const Standing& standing) {
  auto later = improvements_.upper_bound(id);
  if (later != improvements_.begin() && !standing.better_than(std::prev(later)->second)) return;
  while (later != improvements_.end() && !later->second.better_than(standing)) {
    later = improvements_.erase(later);
  }
  improvements_.emplace_hint(later, id, standing);
}

std::optional<EvaluationId> Ledger::best() const {
  if (improvements_.empty()) return std::nullopt;
  return improvements_.rbegin()->first;
}

int Ledger::failures_in_a_row(EvaluationId forgiven) const {
  int failures = 0;
  for (std::size_t index = labels_.size(); index > 0 && labels_[index - 1].id > forgiven; --index) {
    const Outcome outcome = entry(index - 1).outcome;
    if (outcome == Outcome::kSucceeded) break;
    if (outcome == Outcome::kFailed) ++failures;
  }
  return failures;
}

std::optional<double> Ledger::median_seconds() const {
  if (durations_.empty()) return std::nullopt;
  std::vector<double> sorted(durations_.begin(), durations_.end());
  std::ranges::sort(sorted);
  return sorted[sorted.size() / 2];
}

std::optional<double> Ledger::longest_seconds() const {
  if (durations_.empty()) return std::nullopt;
  return std::ranges::max(durations_);
}

}  // namespace sextant
