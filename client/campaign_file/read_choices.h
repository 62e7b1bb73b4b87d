// Reads the tables [choices] and [constants], whose keys are all the user's.
#pragma once

#include "client/campaign_file/entry.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// Throws InvalidSpec.
void read_choices_and_constants(const Entry& document, v1::CampaignSpec& spec);

}  // namespace sextant
