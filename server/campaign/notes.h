// What a user should know about how a campaign's spec was understood.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/spec/definition.h"

namespace sextant {

/// Says if the start was moved or comes from another campaign, if constraints were dropped, and in
/// which order a Dakota or NOMAD driver's values are taken.
[[nodiscard]] std::vector<std::string> notes_on(const Definition& definition);

/// For the cases that cases_run_unfilled() gives.
[[nodiscard]] std::string note_on_unfilled_values(const std::vector<std::string>& cases);

/// For an edit or an import that leaves results at values that a discrete variable does not allow.
[[nodiscard]] std::optional<std::string> note_on_values_not_allowed(const Problem& problem,
                                                                    History history);

}  // namespace sextant
