// The default tolerance does not shrink with a limit below 1, and can be a large share of that.
#pragma once

#include <optional>
#include <string>

#include "common/spec/definition.h"

namespace sextant {

/// For before a search: names the limits that a design could miss notably, and yet be feasible.
[[nodiscard]] std::optional<std::string> note_on_loose_tolerances(const Definition& definition);

/// Names the limits that the best design does miss in that way, also those that are formulas.
/// Its words do not change from one such design to the next.
[[nodiscard]] std::optional<std::string> note_on_tolerated_misses(const Definition& definition,
                                                                  const v1::Evaluation& best);

}  // namespace sextant
