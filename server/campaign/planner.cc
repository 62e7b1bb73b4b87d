#include "server/campaign/planner.h"

#include <fmt/core.h>

#include <algorithm>
#include <exception>

#include "base/log.h"
#include "server/campaign/views.h"
#include "text/strings.h"

namespace sextant {
namespace {

/// A method that breaks down on its checkpoint gets another chance from the evaluations alone.
Proposal propose_robustly(const Definition& definition, History history,
                          const std::string& checkpoint, int wanted) {
  const auto method =
      definition.lesson.variables.empty()
          ? make_method(definition.problem(), definition.settings)
          : make_method(definition.problem(), definition.settings, definition.lesson);
  try {
    return method->propose(history, checkpoint, wanted);
  } catch (const std::exception& error) {
    logging::warning("{}: the method starts anew after: {}", definition.spec.name(), error.what());
    return method->propose(history, "", wanted);
  }
}

}  // namespace

void Planner::advance(std::int64_t batch) {
  if (!campaign_.is_running() || is_thinking_) return;
  Queue& queue = campaign_.queue();
  const bool has_work = queue.next(campaign_.budget()) || !queue.running().empty();
  const Ledger& ledger = campaign_.ledger();
  if (ledger.totals().pending > 0) {
    if (!has_work) return stop_at_budget();
    const bool may_add = campaign_.spec().solver().asynchronous() && queue.queued() == 0 &&
                         unanswerable_ != present_question();
    if (!may_add) return;
  }

  const int failures = ledger.failures_in_a_row(campaign_.record().forgiven_through);
  if (failures >= kFailuresInARowLimit) return pause_as_failing();
  const std::int64_t wanted = points_wanted(batch, failures);
  if (wanted > 0) return ask_method(static_cast<int>(wanted));
  // The budget's last result may have been the one to show convergence.
  if (!has_work && ledger.totals().spent >= campaign_.budget()) ask_method(1);
}

Planner::Question Planner::present_question() const {
  const Ledger::Totals& totals = campaign_.ledger().totals();
  return {.edition = campaign_.queue().edition(),
          .budget = campaign_.budget(),
          .pending = totals.pending,
          .spent = totals.spent};
}

std::int64_t Planner::points_wanted(std::int64_t batch, int failures) const {
  const Ledger::Totals& totals = campaign_.ledger().totals();
  // A simulator that has never worked gets no more tries than it takes to be sure of that.
  if (failures > 0 && !campaign_.ledger().best()) {
    batch = std::min<std::int64_t>(batch, kFailuresInARowLimit - failures);
  }
  return std::min(batch - totals.pending, campaign_.budget() - totals.spent);
}

void Planner::ask_method(int wanted) {
  is_thinking_ = true;
  effects_.in_background(
      Effects::Kind::kComputation, lifetime_,
      [this, wanted, question = present_question(), history = campaign_.ledger().snapshot(),
       definition = campaign_.ledger().definition(),
       checkpoint = campaign_.store().checkpoint(campaign_.id())]() -> Effects::Task {
        const double began = steady_time();
        try {
          const Proposal proposal = propose_robustly(*definition, *history, checkpoint, wanted);
          return [this, question, proposal, seconds = steady_time() - began] {
            is_thinking_ = false;
            method_seconds_ += seconds;
            take_answer(question, proposal);
          };
        } catch (const std::exception& error) {
          return [this, cause = std::string(error.what())] {
            is_thinking_ = false;
            if (!campaign_.is_running()) return;
            campaign_.pause(kReasonPaused, fmt::format("the method has failed ({}); resume with "
                                                       "another `method`, and please report this",
                                                       cause));
          };
        }
      });
}

void Planner::take_answer(const Question& question, const Proposal& proposal) {
  const Question now = present_question();
  // After a pause or an edit the question is asked again, and gets the answer that it then should.
  if (!campaign_.is_running() || now.edition != question.edition || now.budget != question.budget) {
    return;
  }
  logging::debug("{}: {}", campaign_.name(), proposal.trace);
  if (!proposal.stop && question.spent >= question.budget) return stop_at_budget();
  if (proposal.stop || !proposal.points.empty()) {
    campaign_.store().set_checkpoint(campaign_.id(), proposal.checkpoint);
  }
  if (proposal.stop) {
    stop(*proposal.stop);
  } else if (!proposal.points.empty()) {
    campaign_.queue().add_round(proposal.points);
    logging::info("{}: round {} has {}", campaign_.name(), campaign_.ledger().totals().rounds,
                  counted(std::ssize(proposal.points), "point"));
  } else if (question.pending > 0) {
    unanswerable_ = question;
  } else {
    stop({.reason = StopReason::kStalled, .explanation = "the method has no more points to try"});
  }
}

void Planner::stop(const Stop& stop) {
  if (!campaign_.ledger().best() && !campaign_.ledger().failures().empty()) {
    return pause_as_failing();
  }
  campaign_.finish(to_string(stop.reason), stop.explanation);
}

void Planner::stop_at_budget() {
  campaign_.finish(
      to_string(StopReason::kBudget),
      fmt::format("the budget of {} is spent", counted(campaign_.budget(), "simulation")));
}

void Planner::pause_as_failing() {
  std::string explanation = "the simulation keeps failing";
  if (const auto& failures = campaign_.ledger().failures(); !failures.empty()) {
    const v1::Evaluation last = evaluation_view(campaign_, *failures.rbegin(), Logs::kNone);
    explanation += fmt::format("; evaluation {}: {}", last.id(), last.failure());
  }
  campaign_.pause(to_string(StopReason::kSimulationFailing), explanation);
}

}  // namespace sextant
