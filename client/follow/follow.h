// Stays with a campaign until it ends, through restarts of its coordinator.
#pragma once

#include <atomic>
#include <functional>
#include <optional>

#include "client/connection/connection.h"
#include "common/os/signals.h"

namespace sextant {

/// Notes Ctrl-C and its like. A second one ends the program at once.
/// Make it before the first Connection, whose threads must not get the signals.
class Interruption {
 public:
  Interruption();

  [[nodiscard]] bool has_come() const { return has_come_; }

 private:
  std::atomic<bool> has_come_ = false;
  std::optional<StopSignals> signals_;
};

/// Shows progress, and calls `attend` several times a second. Returns the status once neither the
/// campaign nor any of its simulations runs, or once `is_done`; nothing after an interruption.
std::optional<v1::CampaignStatus> follow(
    Connection& connection, v1::CampaignStatus status, const Interruption& interruption,
    const std::function<void()>& attend = [] {},
    const std::function<bool(const v1::CampaignStatus&)>& is_done = nullptr);

}  // namespace sextant
