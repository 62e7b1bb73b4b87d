// The part of Driver that keeps the budget: max_evaluations and max_rounds.

#include <algorithm>
#include <limits>
#include <string>

#include "sextant/driver.h"

namespace sextant {
namespace {

constexpr std::int64_t kNoLimit = std::numeric_limits<std::int64_t>::max();

std::string count_in_unit(std::int64_t count, const std::string& unit) {
  return std::to_string(count) + " " + unit + (count == 1 ? "" : "s");
}

std::optional<std::int64_t> checked_limit(std::optional<std::int64_t> limit,
                                          const std::string& name) {
  if (limit.value_or(0) >= 0) return limit;
  throw InvalidProblem(InvalidProblem::Part::kSetting, name, name + " is negative; give 0 or more");
}

/// What is left of a limit. It is not negative.
std::int64_t left_of(std::int64_t limit, std::int64_t used) {
  return limit == kNoLimit ? kNoLimit : std::max<std::int64_t>(limit - used, 0);
}

/// In so many full rounds, without overflow.
std::int64_t designs_in(std::int64_t rounds, std::int64_t width) {
  return rounds >= kNoLimit / width ? kNoLimit : rounds * width;
}

}  // namespace

std::int64_t Driver::budget() const {
  return max_evaluations_.value_or(max_rounds_ ? kNoLimit : default_budget_);
}

void Driver::set_budget(std::optional<std::int64_t> max_evaluations) {
  max_evaluations_ = checked_limit(max_evaluations, "max_evaluations");
}

void Driver::set_max_rounds(std::optional<std::int64_t> max_rounds) {
  max_rounds_ = checked_limit(max_rounds, "max_rounds");
}

std::int64_t Driver::round_width(std::int64_t width) const {
  // Slots that have gone still count, so that their loss ends no search. After restore(), only the
  // widest round shows how many there were.
  if (is_asynchronous_) width = std::max({width, widest_query_, log_.widest_round_});
  return std::max<std::int64_t>(width, 1);
}

Remaining Driver::remaining(std::int64_t width) const {
  const EvaluationLog::Totals& totals = log_.totals();
  const std::int64_t rounds = max_rounds_.value_or(kNoLimit);
  if (!is_asynchronous_) return {left_of(budget(), totals.spent), left_of(rounds, totals.rounds)};
  return {left_of(std::min(budget(), designs_in(rounds, round_width(width))), totals.spent)};
}

Remaining Driver::remaining_to_plan_for(std::int64_t width) const {
  Remaining expected = expected_;
  if (is_asynchronous_) {
    const std::int64_t designs =
        designs_in(std::max<std::int64_t>(expected.rounds, 0), round_width(width));
    expected = {left_of(std::min(expected.evaluations, designs), log_.totals().pending)};
  }
  // An expectation stops nothing, so it leaves at least the round that is being proposed.
  const Remaining left = remaining(width);
  return {std::min(left.evaluations, std::max<std::int64_t>(expected.evaluations, 1)),
          std::min(left.rounds, std::max<std::int64_t>(expected.rounds, 1))};
}

RoundBudget Driver::round_budget(std::int64_t width) const {
  const EvaluationLog::Totals& totals = log_.totals();
  const std::int64_t limit = max_rounds_.value_or(kNoLimit);
  width = round_width(width);
  if (is_asynchronous_) {
    const std::int64_t designs = designs_in(limit, width);
    return {.rounds = std::min((totals.spent + width - 1) / width, limit),
            .is_spent = totals.spent >= designs && totals.pending == 0,
            .most_evaluations = std::min(budget(), std::max(designs, totals.spent))};
  }
  const std::int64_t further = designs_in(left_of(limit, totals.rounds), width);
  return {.rounds = totals.rounds,
          .is_spent = totals.rounds > limit || (totals.rounds == limit && totals.pending == 0),
          .most_evaluations = totals.spent + std::min(budget() - totals.spent, further)};
}

bool Driver::budget_covers(EvaluationId id, std::int64_t running) const {
  const EvaluationLog::Totals& totals = log_.totals();
  const Evaluation& design = log_.at(id);
  if (design.round == 0) return true;
  if (!is_asynchronous_ && design.round > max_rounds_.value_or(kNoLimit)) return false;
  return totals.spent <= budget() || totals.settled + totals.incomplete + running < budget();
}

Stop Driver::budget_stop() const {
  std::string spent = count_in_unit(budget(), budget_unit_);
  if (round_budget(0).is_spent) {
    const std::string rounds = count_in_unit(*max_rounds_, "round");
    spent = log_.totals().spent >= budget() ? spent + " and " + rounds : rounds;
  }
  std::string explanation = "The budget of " + spent + " is spent.";
  if (const int failures = log_.failures_in_a_row(0); failures >= kFailuresInARowLimit) {
    explanation += " The last " + count_in_unit(failures, budget_unit_) + " failed.";
  }
  return {StopReason::kBudget, explanation};
}

}  // namespace sextant
