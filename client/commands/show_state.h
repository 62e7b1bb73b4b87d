// What the commands that steer a campaign print when they are done.
#pragma once

#include <string>

#include "client/commands/command_line.h"

namespace sextant {

/// Prints `news`, the campaign's state, and what the user must do for it to go on. Returns the exit
/// status.
int show_state(const CommonOptions& common, Connection& connection,
               const v1::CampaignStatus& status, const std::string& news = "");

}  // namespace sextant
