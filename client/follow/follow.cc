#include "client/follow/follow.h"

#include <cstdlib>
#include <set>
#include <string>

#include "client/connection/errors.h"
#include "client/follow/progress.h"

namespace sextant {
namespace {

constexpr double kPollSeconds = 0.25;

std::set<std::string> remarks_of(const v1::CampaignStatus& status) {
  std::set<std::string> remarks(status.notes().begin(), status.notes().end());
  if (!status.pool().problem().empty()) remarks.insert(status.pool().problem());
  return remarks;
}

}  // namespace

Interruption::Interruption() {
  hold_stop_signals();
  signals_.emplace([this](int /*signal*/) {
    if (has_come_.exchange(true)) std::_Exit(kExitInterrupted);
  });
}

std::optional<v1::CampaignStatus> follow(Connection& connection, v1::CampaignStatus status,
                                         const Interruption& interruption,
                                         const std::function<void()>& attend) {
  Progress progress;
  std::set<std::string> said = remarks_of(status);
  auto request = about<v1::GetStatusRequest>(status.name());
  request.set_wait_seconds(kPollSeconds);
  bool is_lost = false;
  while (status.state() == v1::CampaignStatus::STATE_RUNNING || status.running() > 0) {
    if (interruption.has_come()) return std::nullopt;
    try {
      if (is_lost) connection.reconnect();
      attend();
      status = connection.call(request);
      is_lost = false;
    } catch (const Unreachable&) {
      if (!is_lost) progress.say("the coordinator is gone; waiting for the next one");
      is_lost = true;
      continue;
    }
    for (const std::string& remark : remarks_of(status)) {
      if (said.insert(remark).second) progress.say("note: " + remark);
    }
    progress.show(status);
  }
  return status;
}

}  // namespace sextant
