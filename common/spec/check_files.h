// Checks that a campaign's input files can be written into a run folder without harm, and that no
// placeholder there or in the command would round an allowed value.
#pragma once

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// Throws InvalidSpec.
void check_files(const v1::CampaignSpec& spec);

}  // namespace sextant
