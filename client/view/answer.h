// What a campaign's result comes to, in the sentences that the terminal, the JSON and the report
// share.
#pragma once

#include <string>
#include <vector>
#include "client/view/campaign.h"

namespace sextant {

struct Answer {
  /// The objective against the start.
  std::vector<std::string> result;
  /// The limits that hold the design back, the one that is worth most first.
  std::vector<std::string> limits;
  /// What has been shown of the design, and what has not.
  std::vector<std::string> confidence;
  std::string next;
};

inline constexpr const char* kLimitsHeading = "What holds it back";
inline constexpr const char* kConfidenceHeading = "How sure that is";

[[nodiscard]] Answer answer_of(const CampaignView& campaign, const v1::Insight& insight);

/// "It was within 1% of this after 66 of 463 designs." Empty while it runs.
[[nodiscard]] std::string near_best_in_words(const CampaignView& campaign);

}  // namespace sextant
