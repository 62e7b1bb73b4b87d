#include "client/follow/follow.h"

#include <algorithm>
#include <cstdlib>
#include <set>
#include <string>

#include "client/connection/errors.h"
#include "client/follow/progress.h"

namespace sextant {
namespace {

/// A status has the outputs of every case, so with thousands of cases it is asked for less often.
/// The call still returns as soon as the campaign stops.
double poll_seconds(const v1::CampaignStatus& status) {
  constexpr double kShortest = 0.25;
  constexpr double kSecondsForEachCase = 2e-4;  // A hundred times what a case costs in a status.
  return std::max(kShortest, kSecondsForEachCase * status.cases_size());
}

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

std::optional<v1::CampaignStatus> follow(
    Connection& connection, v1::CampaignStatus status, const Interruption& interruption,
    const std::function<void()>& attend,
    const std::function<bool(const v1::CampaignStatus&)>& is_done) {
  Progress progress;
  std::set<std::string> said = remarks_of(status);
  auto request = about<v1::GetStatusRequest>(status.name());
  request.set_wait_seconds(poll_seconds(status));
  bool is_lost = false;
  bool has_enough = false;
  while (!has_enough &&
         (status.state() == v1::CampaignStatus::STATE_RUNNING || status.running() > 0)) {
    if (interruption.has_come()) return std::nullopt;
    try {
      if (is_lost) connection.reconnect();
      attend();
      status = connection.call(request);
      has_enough = is_done && is_done(status);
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
