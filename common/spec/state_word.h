// A campaign's state as `status`, its JSON and the [notify] command name it.
#pragma once

#include <string>

namespace sextant {
namespace v1 {
class CampaignStatus;
}

/// "running", "paused" or "finished".
[[nodiscard]] std::string state_word(const v1::CampaignStatus& status);

}  // namespace sextant
