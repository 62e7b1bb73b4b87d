// sextant stop: ends the coordinator.

#include <fmt/format.h>

#include <thread>

#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "common/os/process.h"

namespace sextant {
namespace {

bool still_runs(Connection& connection, const v1::CoordinatorInfo& info) {
  const Liveness liveness = liveness_of(info.process());
  try {
    if (liveness == Liveness::kUnknown) connection.call(v1::GetInfoRequest());
    return liveness != Liveness::kGone;
  } catch (const Unreachable&) {
    return false;
  }
}

int stop_coordinator(const CommonOptions& common, const NoArguments& /*arguments*/) {
  Connection connection(common.location, Need::kRunningCoordinator);
  const v1::CoordinatorInfo info = connection.call(v1::GetInfoRequest());
  if (info.is_private()) {
    throw std::invalid_argument(
        "this coordinator belongs to a 'sextant run'; `sextant pause NAME` ends both");
  }
  connection.call(v1::ShutdownRequest());
  while (still_runs(connection, info)) std::this_thread::sleep_for(Seconds(0.05));
  fmt::print(stderr,
             "sextantd on {} has stopped. Running simulations go on, and their results wait until "
             "it is started again.\n",
             info.host());
  return kExitDone;
}

}  // namespace

void add_stop_command(Commands& commands) {
  commands.add({.name = "stop",
                .group = "Coordinator",
                .description = "End sextantd; its campaigns go on when it is started again",
                .example = "sextant stop"},
               stop_coordinator);
}

}  // namespace sextant
