// Follows a campaign until it finishes or pauses.
#pragma once

#include <string>

#include "client/connection/connection.h"
#include "client/view/campaign.h"

namespace sextant {

/// On a terminal, the status page is redrawn in place. Into a pipe, and as JSON, it is printed
/// whenever a result has come. Returns the exit status.
int watch_campaign(Connection& connection, const std::string& name, double interval, bool json);

/// Renews the view after about `interval` seconds, and returns whether anything has happened. A
/// coordinator that is away may be restarting, so its absence is shown and waited out.
bool await_news(Connection& connection, CampaignView& campaign, double interval);

}  // namespace sextant
