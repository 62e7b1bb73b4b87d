// Runs a campaign's [notify] command.
#pragma once

#include "sextant/v1/campaign.pb.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

/// Blocks, for at most five minutes. A failure is logged, and has no other effect.
void run_notify_command(const v1::CampaignSpec& spec, const v1::CampaignStatus& status);

}  // namespace sextant
