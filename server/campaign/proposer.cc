#include "server/campaign/proposer.h"

#include <fmt/format.h>

#include <exception>
#include <utility>

#include "common/os/log.h"
#include "common/text/strings.h"
#include "server/campaign/incomplete_designs.h"
#include "server/campaign/views.h"

namespace sextant {

Proposer::~Proposer() {
  if (is_abandoned_) *is_abandoned_ = true;
}

void Proposer::abandon_if_unwanted() {
  if (is_abandoned_ && (!campaign_.is_running() || campaign_.record().revision != revision_))
    *is_abandoned_ = true;
}

void Proposer::advance(std::int64_t batch, const std::function<Remaining()>& forecast) {
  if (!campaign_.is_running() || is_abandoned_) return;
  Queue& queue = campaign_.queue();
  const bool has_work = queue.next() || !queue.running().empty();
  const std::int64_t pending = campaign_.evaluations().totals().pending;
  if (pending > 0 && !has_work) return stop(campaign_.driver().budget_stop());
  // New designs would only wait behind these, and can be chosen better later.
  if (queue.pending().has_ready()) return;
  if (pending < batch && (pending == 0 || campaign_.spec().solver().asynchronous()))
    campaign_.driver().expect_remaining(forecast());
  if (auto query = campaign_.driver().prepare(batch - pending)) compute(std::move(*query));
}

void Proposer::compute(Driver::Query query) {
  is_abandoned_ = std::make_shared<std::atomic<bool>>(false);
  revision_ = campaign_.record().revision;
  effects_.in_background(
      Effects::Kind::kComputation, lifetime_,
      [this, query = std::move(query), is_abandoned = is_abandoned_, memory = memory_,
       bytes = campaign_.search().memory_need().round.bytes]() mutable -> Effects::Task {
        try {
          const MemoryBudget::Reservation reservation(*memory, bytes);
          const double began = steady_time();
          if (!query.compute_unless(*is_abandoned)) return [this] { is_abandoned_.reset(); };
          return [this, query, seconds = steady_time() - began] {
            is_abandoned_.reset();
            method_seconds_ += seconds;
            take_answer(query);
          };
        } catch (const std::bad_alloc&) {
          return [this] {
            take_failure(
                fmt::format("its method has run out of the {} of memory that are available; use "
                            "fewer variables or shorter lists, or {}",
                            format_bytes(memory_->bytes()), kCureForLittleMemory));
          };
        } catch (const std::exception& error) {
          return [this, cause = std::string(error.what())] {
            take_failure(fmt::format(
                "the method has failed ({}); resume with another `method`, and please report this",
                cause));
          };
        }
      });
}

void Proposer::take_failure(const std::string& explanation) {
  // An edit changes the results that the method reads from the store.
  abandon_if_unwanted();
  if (!*std::exchange(is_abandoned_, nullptr)) campaign_.pause(kReasonPaused, explanation);
}

void Proposer::take_answer(const Driver::Query& query) {
  if (!query.method_error().empty()) {
    logging::warning("{}: the method starts anew after: {}", campaign_.name(),
                     query.method_error());
  }
  // After a pause the query is made again, and gets the answer that it then should.
  if (!campaign_.is_running() || campaign_.explores()) return;
  Driver& driver = campaign_.driver();
  const std::vector<Candidate> round = driver.accept(query);
  if (round.empty() && !driver.stop()) return;
  logging::debug("{}: {}", campaign_.name(), driver.trace());
  campaign_.store().campaigns().set_checkpoint(campaign_.id(), driver.state().checkpoint);
  if (driver.stop()) return stop(*driver.stop());
  add_round(campaign_, round);
  logging::info("{}: round {} has {}", campaign_.name(), driver.evaluations().totals().rounds,
                counted(std::ssize(round), "design"));
}

void Proposer::stop(const Stop& stop) {
  // Under scatter, the best design is to be the one that a later coordinator finds in the store.
  campaign_.driver().assess();
  if (stop.reason != StopReason::kSimulationFailing)
    return campaign_.finish(to_string(stop.reason), stop.explanation);
  std::string explanation = stop.explanation;
  if (const auto& failures = campaign_.evaluations().failures(); !failures.empty()) {
    const v1::Evaluation last = evaluation_view(campaign_, *failures.rbegin(), Logs::kNone);
    explanation += fmt::format(" Evaluation {}: {}", last.id(), last.failure());
  }
  campaign_.pause(to_string(stop.reason), explanation);
}

}  // namespace sextant
