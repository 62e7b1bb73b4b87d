// Reads the table [cases].
#pragma once

#include "client/campaign_file/entry.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// Reads all but their input files, into a spec that has its other tables. Throws InvalidSpec.
void read_cases(const Entry& cases, v1::CampaignSpec& spec);

}  // namespace sextant
