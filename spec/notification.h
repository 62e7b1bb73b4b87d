// What the [notify] command is told.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace sextant {
namespace v1 {
class CampaignSpec;
class CampaignStatus;
}  // namespace v1

/// The SEXTANT_* variables to add to its environment. Those of the best design are empty until a
/// simulation has succeeded.
[[nodiscard]] std::vector<std::pair<std::string, std::string>> notify_environment(
    const v1::CampaignSpec& spec, const v1::CampaignStatus& status);

/// "running", "paused" or "finished".
[[nodiscard]] std::string state_word(const v1::CampaignStatus& status);

}  // namespace sextant
