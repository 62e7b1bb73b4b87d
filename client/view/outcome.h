// How a command that has followed a campaign ends.
#pragma once

#include "client/connection/connection.h"

namespace sextant {

/// Prints the summary, or the status as JSON, and returns the exit status.
int show_outcome(Connection& connection, const v1::CampaignStatus& status, bool json);

/// Done if there is a feasible design.
[[nodiscard]] int exit_status_of(const v1::CampaignStatus& status);

}  // namespace sextant
