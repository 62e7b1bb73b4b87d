#include "server/campaign/warm_starter.h"

#include <fmt/core.h>

#include <exception>

#include "common/os/log.h"
#include "common/spec/warm_start.h"
#include "server/campaign/revision.h"

namespace sextant {
namespace {

/// Empty if nothing can be learnt.
v1::Lesson lesson_of(const Definition& first, History history) {
  try {
    return to_message(make_warm_start(first.problem(), first.settings, history), first.spec);
  } catch (const std::exception& error) {
    logging::warning("{}: nothing is learnt from it: {}", first.spec.name(), error.what());
    return {};
  }
}

}  // namespace

void Handover::advance(const Campaign* first) {
  if (is_learning_ || !second_.is_running()) return;
  if (first == nullptr) {
    second_.pause(kReasonPaused,
                  fmt::format("{} has been deleted; submit it again, or remove [start]",
                              second_.spec().start().from()));
  } else if (first->is_finished()) {
    learn_from(*first);
  }
}

void Handover::learn_from(const Campaign& first) {
  is_learning_ = true;
  effects_.in_background(
      Effects::Kind::kComputation, lifetime_,
      [this, revision = second_.record().revision, history = first.evaluations().snapshot(),
       definition = first.ledger().definition()]() -> Effects::Task {
        return [this, revision, lesson = lesson_of(*definition, *history)] {
          is_learning_ = false;
          // After an edit, the campaign may name another first stage.
          if (second_.is_running() && second_.record().revision == revision) take_lesson(lesson);
        };
      });
}

void Handover::take_lesson(const v1::Lesson& lesson) {
  const std::string first = second_.spec().start().from();
  if (lesson.variables().empty()) {
    second_.pause(kReasonPaused,
                  fmt::format("{} has ended without a design to start from; mend it and run it "
                              "again, or remove [start]",
                              first));
    return;
  }
  revise(second_, apply_warm_start(second_.whole_spec(), lesson), v1::ON_CHANGE_KEEP_RESULTS);
  logging::info("{}: starts from the best design of {}", second_.name(), first);
}

}  // namespace sextant
