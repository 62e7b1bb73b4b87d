// Reads the data files of [fit.*] into the spec.
#pragma once

#include <filesystem>

#include "client/campaign_file/entry.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// `fits` is the table [fit], whose keys are in the spec already. Throws InvalidSpec.
void add_measurements(const Entry& fits, const std::filesystem::path& folder,
                      v1::CampaignSpec& spec);

}  // namespace sextant
