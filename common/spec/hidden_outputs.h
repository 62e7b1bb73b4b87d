// An output that has a constant's name. Many programs only echo their inputs, so it is no mistake
// unless its value differs.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "common/spec/definition.h"

namespace sextant {

/// Such an output is stored with this after its name.
inline constexpr std::string_view kPrintedSuffix = " (printed)";

/// If the design has one, and a formula has that name.
[[nodiscard]] std::optional<std::string> note_on_hidden_outputs(const v1::CampaignSpec& spec,
                                                                const v1::Evaluation& design);

}  // namespace sextant
