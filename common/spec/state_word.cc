#include "common/spec/state_word.h"

#include "sextant/v1/status.pb.h"

namespace sextant {
std::string state_word(const v1::CampaignStatus& status) {
  if (status.state() == v1::CampaignStatus::STATE_RUNNING) return "running";
  return status.state() == v1::CampaignStatus::STATE_PAUSED ? "paused" : "finished";
}

}  // namespace sextant
