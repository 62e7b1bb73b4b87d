// How wide the rounds must be for a `max_rounds` to be of use.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/spec/definition.h"

namespace sextant {

/// The designs that show the slopes at one place: that place, and one for each variable that is not
/// fixed. With `max_rounds` and no `batch`, no round is narrower.
[[nodiscard]] std::int64_t designs_for_slopes(const Problem& problem);

/// For before a search: says if `batch` and `max_rounds` leave no design for a step.
[[nodiscard]] std::optional<std::string> note_on_narrow_rounds(const Definition& definition);

}  // namespace sextant
