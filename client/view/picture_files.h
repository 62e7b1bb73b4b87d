// Where a design's run folders have the pictures that [report] names.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>
#include "sextant/v1/campaign.pb.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

// The design has its folder, or with cases its tasks.

/// Each file, after its name and that of its case.
[[nodiscard]] std::vector<std::pair<std::string, std::filesystem::path>> pictures_of(
    const v1::Evaluation& design, const std::string& pattern);

[[nodiscard]] std::optional<std::string> note_on_missing_pictures(const v1::CampaignSpec& spec,
                                                                  const v1::Evaluation& design);

}  // namespace sextant
