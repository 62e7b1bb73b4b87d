// A coordinator's life, from claiming its state folder to giving it up.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "server/base/config.h"
#include "server/daemon/addresses.h"
#include "sextant/v1/coordinator.pb.h"

namespace sextant {

struct DaemonOptions {
  ServerConfig config;
  Endpoint listen;
  std::vector<Endpoint> advertised;
  /// It stops once no campaign has been active for so long.
  std::optional<Seconds> idle_timeout;
  /// Is given the client's access once the API is served.
  std::function<void(const v1::Access&)> on_ready;
};

/// Returns after a signal or a request to stop. hold_stop_signals() must have been called.
/// False if a method still computes, so that the process must end without running destructors.
[[nodiscard]] bool run_daemon(const DaemonOptions& options);

}  // namespace sextant
