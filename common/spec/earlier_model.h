// What is said of a result that was kept through a change of the simulation.
#pragma once

#include <optional>
#include <string>
#include "sextant/v1/campaign.pb.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

/// Nothing unless the design has such a result. `subject` is how the note is to call it.
[[nodiscard]] std::optional<std::string> note_on_earlier_model(
    const v1::CampaignSpec& spec, const v1::Evaluation& design,
    std::string_view subject = "the best design's");

/// "`sextant eval wing.toml --from 57`"
[[nodiscard]] std::string command_to_renew(const v1::CampaignSpec& spec,
                                           const v1::Evaluation& design);

/// Its campaign file, as a word of a command.
[[nodiscard]] std::string file_word(const v1::CampaignSpec& spec);

}  // namespace sextant
