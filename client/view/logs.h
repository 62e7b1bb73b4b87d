// Shows what a simulation has printed.
#pragma once

#include <cstdint>
#include <string>

#include "client/connection/connection.h"

namespace sextant {

/// With `follows`, goes on until the evaluation has its result.
void show_logs(Connection& connection, const std::string& campaign, std::int64_t id, bool follows);

[[nodiscard]] std::string logs_json(Connection& connection, const std::string& campaign,
                                    std::int64_t id);

}  // namespace sextant
