// What there is to say about a campaign, as sentences and tables for the terminal and the report.
// A table's first row is its headings, and one with nothing to show has no other.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "client/view/campaign.h"
#include "client/view/limits.h"
#include "common/text/layout.h"
#include "sextant/v1/insight.pb.h"

namespace sextant {

/// "converged after 57 simulations in 9 rounds"
[[nodiscard]] std::string progress_in_words(const CampaignView& campaign);

/// For a campaign without a best design.
[[nodiscard]] std::string no_success_in_words(const CampaignView& campaign);

/// Why it has stopped or is interrupted; empty while it runs.
[[nodiscard]] std::string reason_in_words(const CampaignView& campaign);

/// "start", or if that has no result, "best import" or "first success".
[[nodiscard]] std::string start_in_words(const CampaignView& campaign);

/// "minimize fuel: 58911.2, from 61000 at the start (-3.4%)", for each objective. There must be a
/// best design.
[[nodiscard]] std::vector<std::string> objectives_in_words(const CampaignView& campaign);

/// "Best design", or with two objectives "Best design in mass".
[[nodiscard]] std::string best_design_in_words(const CampaignView& campaign);

/// The best design against the start.
[[nodiscard]] Table variable_table(const CampaignView& campaign, const v1::Insight& insight = {});
/// The constants and properties with which the design was simulated.
[[nodiscard]] Table constant_table(const CampaignView& campaign);
[[nodiscard]] Table output_table(const CampaignView& campaign);

/// A constraint that the models find active is so, whatever its margin.
[[nodiscard]] std::vector<ConstraintState> best_constraint_states(const CampaignView& campaign,
                                                                  const v1::Insight& insight = {});
/// Only the governing cases and the labels come after so many columns.
inline constexpr std::size_t kConstraintColumns = 5;
[[nodiscard]] Table constraint_table(std::span<const ConstraintState> states);

}  // namespace sextant
