#include "server/campaign/warm_starter.h"

#include <fmt/format.h>

#include <exception>

#include "common/os/log.h"
#include "common/spec/warm_start.h"
#include "server/campaign/revision.h"

namespace sextant {
namespace {

/// Empty if none can be made.
v1::Lesson warm_start_from(const Definition& first, History history) {
  try {
    return to_message(make_warm_start(first.problem(), first.settings, history), first.spec);
  } catch (const std::exception& error) {
    logging::warning("{}: it gives no warm start: {}", first.spec.name(), error.what());
    return {};
  }
}

}  // namespace

void WarmStarter::advance(const Campaign* first) {
  if (is_computing_ || !second_.is_running()) return;
  if (first == nullptr) {
    second_.pause(kReasonPaused,
                  fmt::format("{} has been deleted; submit it again, or remove [start]",
                              second_.spec().start().from()));
  } else if (first->is_finished() && first->try_to_load()) {
    start_computing(*first);
  } else if (first->is_finished()) {
    second_.pause(kReasonPaused, fmt::format("it is to start from {}, but {}", first->name(),
                                             first->why_not_loaded()));
  }
}

void WarmStarter::start_computing(const Campaign& first) {
  is_computing_ = true;
  effects_.in_background(
      Effects::Kind::kComputation, lifetime_,
      [this, revision = second_.record().revision, history = first.evaluations().snapshot(),
       definition = first.search().definition(), memory = memory_,
       bytes = first.search().memory_need().round.bytes]() -> Effects::Task {
        const MemoryBudget::Reservation reservation(*memory, bytes);
        return [this, revision, warm_start = warm_start_from(*definition, *history)] {
          is_computing_ = false;
          // After an edit, the campaign may name another first stage.
          if (second_.is_running() && second_.record().revision == revision) apply(warm_start);
        };
      });
}

void WarmStarter::apply(const v1::Lesson& warm_start) {
  const std::string first = second_.spec().start().from();
  if (warm_start.variables().empty()) {
    second_.pause(kReasonPaused,
                  fmt::format("{} has ended without a design to start from; mend it and run it "
                              "again, or remove [start]",
                              first));
    return;
  }
  revise(second_, apply_warm_start(second_.whole_spec(), warm_start), v1::ON_CHANGE_KEEP_RESULTS);
  logging::info("{}: starts from the best design of {}", second_.name(), first);
}

}  // namespace sextant
