// Applies the rule that keys.cc declares for each key to its value in a spec.
#pragma once

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// Throws InvalidSpec.
void check_keys(const v1::CampaignSpec& spec);

}  // namespace sextant
