// Runs a campaign's [notify] command.
#pragma once

#include <string>
#include <utility>
#include <vector>
#include "sextant/v1/campaign.pb.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

/// The SEXTANT_* variables to add to its environment. Those of the best design are empty until a
/// simulation has succeeded.
[[nodiscard]] std::vector<std::pair<std::string, std::string>> notify_environment(
    const v1::CampaignSpec& spec, const v1::CampaignStatus& status);

/// Blocks, for at most five minutes. A failure is logged, and has no other effect.
void run_notify_command(const v1::CampaignSpec& spec, const v1::CampaignStatus& status);

}  // namespace sextant
