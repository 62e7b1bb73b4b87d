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

/// "start", or "first success" if the start itself failed or other designs were imported.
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
/// The governing cases are left out if the table would then be wider than `room`. The table of
/// cases has them too.
[[nodiscard]] Table constraint_table(std::span<const ConstraintState> states,
                                     std::size_t room = SIZE_MAX);

/// The heading of gain_table(). With two objectives, it says that the gains are in the first.
[[nodiscard]] std::string gain_heading(const CampaignView& campaign);
/// What relaxing each active constraint and bound would gain.
[[nodiscard]] Table gain_table(const CampaignView& campaign, const v1::Insight& insight);

/// A row for each continuous variable, and a column for the objective and for each output.
[[nodiscard]] Table sensitivity_table(const CampaignView& campaign, const v1::Insight& insight);

/// The variables that had no effect.
[[nodiscard]] std::vector<std::string> without_effect(const v1::Insight& insight);

/// Those variables, the expected gain, the noise, and why a figure is left out.
[[nodiscard]] std::vector<std::string> model_remarks(const CampaignView& campaign,
                                                     const v1::Insight& insight);

}  // namespace sextant
