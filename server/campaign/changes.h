// Whether results stored under one spec still hold under another.
#pragma once

#include <string>
#include <vector>

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// Each difference that may change what a design's simulation gives, as a phrase such as
/// "the file 'mesh.inp' has changed". Bounds, formulas and solver settings are none.
[[nodiscard]] std::vector<std::string> simulation_changes(const v1::CampaignSpec& stored,
                                                          const v1::CampaignSpec& submitted);

}  // namespace sextant
