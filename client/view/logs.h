// Shows what a simulation has printed.
#pragma once

#include <string>

#include "client/connection/connection.h"

namespace sextant {

/// With `follows`, goes on until the simulation has its result. If the campaign has cases and the
/// request names none, they are shown one after another, and one that has failed last.
void show_logs(Connection& connection, const v1::ReadLogsRequest& request, bool follows);

[[nodiscard]] std::string logs_json(Connection& connection, const v1::ReadLogsRequest& request);

}  // namespace sextant
