// What `run` and `submit` share: from a campaign file to a campaign that the coordinator has.
#pragma once

#include <string>

#include "client/connection/connection.h"

namespace sextant {

/// Throws CampaignFileError.
[[nodiscard]] v1::SubmitRequest read_submission(const std::string& campaign_file,
                                                v1::OnChange on_change);

/// Prints the coordinator's notes, and whether a stored campaign goes on.
v1::CampaignStatus send_submission(Connection& connection, const v1::SubmitRequest& request);

/// What has interrupted this program, such as a job's end, may have ended its coordinator too.
void pause_if_possible(Connection& connection, const std::string& name);

}  // namespace sextant
