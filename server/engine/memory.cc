// The part of Coordinator that keeps its campaigns within its memory.

#include <fmt/format.h>

#include <algorithm>

#include "common/os/memory.h"
#include "server/base/refusal.h"
#include "server/engine/coordinator.h"

namespace sextant {
namespace {

/// A command such as `report` asks for one campaign several times in a row.
constexpr double kSecondsKeptLoaded = 5.0;
/// The others wait for so long at a time, while a campaign is loaded for a request.
constexpr Seconds kTimeToLoad{0.02};

const MemoryNeed& need_of(const Campaign& campaign) {
  return campaign.search().memory_need();
}

}  // namespace

bool Coordinator::load_a_part_of(const std::string& name) {
  const Campaign* campaign = find(name);
  if (campaign == nullptr) return true;
  services_.at(campaign->id()).used_at = steady_time();
  try {
    return campaign->load_for(kTimeToLoad);
  } catch (const std::exception& error) {
    if (is_io_error(error)) throw;
    throw Refusal(Refusal::Kind::kCannotStore,
                  fmt::format("{} cannot be read from the store ({}); put a copy made by 'sextant "
                              "backup' in the store's place, or delete this campaign",
                              name, error.what()));
  }
}

void Coordinator::unload_idle_campaigns() {
  double held = 0.0;
  bool has_freed = false;
  for (auto& [id, campaign] : campaigns_) {
    CampaignServices& services = services_.at(id);
    if (campaign.is_active() || campaign.record().may_have_jobs) services.used_at = steady_time();
    if (steady_time() - services.used_at > kSecondsKeptLoaded && campaign.unload())
      has_freed = true;
    if (campaign.is_loaded()) held += need_of(campaign).history;
  }
  config_.memory->set_held(held);
  if (has_freed) give_back_memory();
}

Campaign* Coordinator::largest_advancing_campaign() {
  Campaign* largest = nullptr;
  for (auto& [id, campaign] : campaigns_) {
    if (will_advance(campaign) && campaign.is_loaded() &&
        (largest == nullptr || need_of(campaign).bytes() > need_of(*largest).bytes()))
      largest = &campaign;
  }
  return largest;
}

void Coordinator::pause_what_does_not_fit() {
  while (Campaign* largest = largest_advancing_campaign()) {
    // Rounds can take turns, but all histories are there at once.
    double available = config_.memory->bytes();
    for (const auto& [id, campaign] : campaigns_) {
      if (&campaign != largest && campaign.is_running() && campaign.is_loaded())
        available -= need_of(campaign).bytes_of_history();
    }
    if (need_of(*largest).bytes() <= available) return;
    largest->pause(kReasonPaused, lack_of_memory(largest->definition(), need_of(*largest),
                                                 std::max(available, 0.0)));
  }
}

void Coordinator::pause_for_lack_of_memory() {
  if (Campaign* largest = largest_advancing_campaign()) {
    largest->pause(kReasonPaused,
                   fmt::format("the coordinator has run out of memory, and this is its largest "
                               "campaign; use fewer variables or shorter lists, or {}",
                               kCureForLittleMemory));
  }
}

}  // namespace sextant
