// The second of two stages: how its spec holds what the first has taught.
#pragma once

#include <string>
#include <vector>

#include "sextant/lesson.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
class Lesson;
}  // namespace v1

[[nodiscard]] bool awaits_lesson(const v1::CampaignSpec& spec);

/// Empty if the spec has none.
[[nodiscard]] Lesson to_lesson(const v1::CampaignSpec& spec);

/// `first` is the campaign that it was learnt from.
[[nodiscard]] v1::Lesson to_message(const Lesson& lesson, const v1::CampaignSpec& first);

/// The spec with the lesson, and without the constraints that it allows to drop.
[[nodiscard]] v1::CampaignSpec taught(v1::CampaignSpec spec, const v1::Lesson& lesson);

/// A submitted spec as it is put in force. It keeps the lesson of the stored one, if there is one
/// from the same campaign, so that a search which is resumed has the same start.
[[nodiscard]] v1::CampaignSpec carrying_lesson(v1::CampaignSpec submitted,
                                               const v1::CampaignSpec* stored);

[[nodiscard]] std::vector<std::string> dropped_constraints(const v1::CampaignSpec& spec);

/// For the user: what the campaign waits for, or where it started and what it does not check.
[[nodiscard]] std::vector<std::string> notes_on_stages(const v1::CampaignSpec& spec);

}  // namespace sextant
