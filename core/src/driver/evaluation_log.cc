#include "sextant/evaluation_log.h"

#include <algorithm>
#include <atomic>
#include <stdexcept>
#include <string>
#include <utility>

namespace sextant {

std::size_t EvaluationLog::count_through(EvaluationId id) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(ids_, id) - ids_.begin());
}

bool EvaluationLog::contains(EvaluationId id) const {
  return std::ranges::binary_search(ids_, id);
}

std::size_t EvaluationLog::index_of(EvaluationId id) const {
  if (!contains(id)) throw std::out_of_range("there is no evaluation " + std::to_string(id));
  return count_through(id) - 1;
}

const Evaluation& EvaluationLog::entry(std::size_t index) const {
  const auto found = deferred_.find(index);
  return found != deferred_.end() ? found->second : (*history_)[index];
}

Evaluation& EvaluationLog::writable_entry(std::size_t index) {
  if (history_.use_count() > 1) return deferred_.try_emplace(index, entry(index)).first->second;
  return writable_history()[index];
}

std::vector<Evaluation>& EvaluationLog::writable_history() const {
  if (history_.use_count() > 1) history_ = std::make_shared<std::vector<Evaluation>>(*history_);
  std::atomic_thread_fence(std::memory_order_acquire);  // use_count() itself orders nothing.
  for (auto& [index, result] : std::exchange(deferred_, {})) (*history_)[index] = std::move(result);
  return *history_;
}

std::shared_ptr<const std::vector<Evaluation>> EvaluationLog::snapshot() const {
  if (!deferred_.empty()) writable_history();
  return history_;
}

void EvaluationLog::count(std::size_t index, int sign) {
  const Evaluation& evaluation = entry(index);
  if (evaluation.outcome == Outcome::kPending) totals_.pending += sign;
  const bool has_failed = evaluation.outcome == Outcome::kFailed;
  if (is_requested(evaluation.provenance.purpose)) {
    (evaluation.outcome == Outcome::kPending ? totals_.requested_pending
     : has_failed                            ? totals_.requested_failed
                                             : totals_.requested_succeeded) += sign;
  } else if (evaluation.round == 0) {
    totals_.imported += sign;
    return;
  } else {
    totals_.spent += sign;
    if (evaluation.outcome != Outcome::kPending) totals_.settled += sign;
    if (has_failed) totals_.failed += sign;
  }
  if (!has_failed) return;
  if (sign > 0) {
    failures_.insert(ids_[index]);
  } else {
    failures_.erase(ids_[index]);
  }
}

void EvaluationLog::count_in_round(std::int64_t round, int sign) {
  if (round == 0) return;
  const std::int64_t size = round_sizes_[round] += sign;
  if (size == 0) round_sizes_.erase(round);
  widest_round_ = std::max(widest_round_, size);
  totals_.rounds = round_sizes_.empty() ? 0 : round_sizes_.rbegin()->first;
}

void EvaluationLog::add_pending(EvaluationId id, Point point, std::int64_t round,
                                Provenance provenance) {
  writable_history().push_back(
      {.point = std::move(point), .round = round, .provenance = provenance});
  ids_.push_back(id);
  count(ids_.size() - 1, 1);
  count_in_round(round, 1);
}

void EvaluationLog::count_incomplete(std::int64_t round) {
  if (round == 0) {
    ++totals_.imported;
    return;
  }
  ++totals_.spent;
  ++totals_.incomplete;
  count_in_round(round, 1);
}

void EvaluationLog::set_failure(EvaluationId id) {
  const std::size_t index = index_of(id);
  count(index, -1);
  writable_entry(index).outcome = Outcome::kFailed;
  count(index, 1);
}

void EvaluationLog::set_success(EvaluationId id, Responses responses, const Standing& standing) {
  const std::size_t index = index_of(id);
  count(index, -1);
  Evaluation& evaluation = writable_entry(index);
  evaluation.outcome = Outcome::kSucceeded;
  evaluation.responses = std::move(responses);
  count(index, 1);
  if (standing.has_present_constants) rank(id, standing);
}

void EvaluationLog::set_assessments(
    const Problem& problem, const Settings& settings,
    const std::vector<std::shared_ptr<const Assessment>>& assessments) {
  if (assessments.empty()) return;
  improvements_.clear();
  std::vector<Evaluation>& evaluations = writable_history();
  for (std::size_t index = 0; index < evaluations.size(); ++index) {
    Evaluation& each = evaluations[index];
    each.assessment = index < assessments.size() ? assessments[index] : nullptr;
    if (each.outcome != Outcome::kSucceeded) continue;
    const Standing standing = standing_of(problem, settings, each);
    if (standing.has_present_constants) rank(ids_[index], standing);
  }
}

void EvaluationLog::erase(EvaluationId id) {
  const std::size_t index = index_of(id);
  count(index, -1);
  count_in_round(entry(index).round, -1);
  std::vector<Evaluation>& evaluations = writable_history();
  evaluations.erase(evaluations.begin() + static_cast<std::ptrdiff_t>(index));
  ids_.erase(ids_.begin() + static_cast<std::ptrdiff_t>(index));
}

/// Goes by ids, so the outcome does not depend on the order in which results arrive.
void EvaluationLog::rank(EvaluationId id, const Standing& standing) {
  auto later = improvements_.upper_bound(id);
  if (later != improvements_.begin() && !standing.better_than(std::prev(later)->second)) return;
  while (later != improvements_.end() && !later->second.better_than(standing)) {
    later = improvements_.erase(later);
  }
  improvements_.emplace_hint(later, id, standing);
}

std::optional<EvaluationId> EvaluationLog::best() const {
  if (improvements_.empty()) return std::nullopt;
  return improvements_.rbegin()->first;
}

int EvaluationLog::failures_in_a_row(std::size_t first) const {
  int failed = 0;
  for (std::size_t index = ids_.size(); index > first; --index) {
    const Evaluation& evaluation = entry(index - 1);
    if (evaluation.round == 0) continue;
    if (evaluation.outcome == Outcome::kSucceeded) break;
    if (evaluation.outcome == Outcome::kFailed) ++failed;
  }
  return failed;
}

}  // namespace sextant
