// Puts the values of a campaign file into a spec, as common/spec/keys.cc declares its keys.
#pragma once

#include "client/campaign_file/entry.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// Reads all but the input files. Throws InvalidSpec for a key that is unknown or missing, and for
/// a value of the wrong type.
void read_keys(const Entry& document, v1::CampaignSpec& spec);

}  // namespace sextant
