// Follows a campaign until it finishes or pauses.
#pragma once

#include <string>

#include "client/connection/connection.h"

namespace sextant {

/// On a terminal, the status page is redrawn in place. Into a pipe, and as JSON, it is printed
/// whenever a result has come. Returns the exit status.
int watch_campaign(Connection& connection, const std::string& name, double interval, bool json);

}  // namespace sextant
