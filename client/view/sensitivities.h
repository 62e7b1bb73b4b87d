// What the models around a design say: slopes, and what relaxing a limit would gain.
#pragma once

#include <string>
#include <vector>
#include "client/view/campaign.h"
#include "common/text/layout.h"

namespace sextant {

/// The percent by which a quantity changes for 1% more of a variable. NaN where the quantity is so
/// near to 0 that its percent would say nothing.
[[nodiscard]] std::vector<double> elasticities(std::span<const double> slopes,
                                               const v1::Evaluation& design, double value);

/// At the design. NaN for an output that is no number there.
[[nodiscard]] double value_of(const CampaignView& campaign, const v1::Quantity& quantity);

/// What moving a limit by 1% of itself would gain.
struct Gain {
  /// "raising it", "lowering it" or "neither way".
  std::string direction;
  std::string per_unit;
  /// In the objective's unit, and in percent of it. They are empty for a limit of 0.
  std::string per_percent;
  std::string in_percent;
};

[[nodiscard]] Gain gain_of(const CampaignView& campaign, double limit, double multiplier,
                           double error);

/// The heading of gain_table(). With two objectives, it says that the gains are in the first.
[[nodiscard]] std::string gain_heading(const CampaignView& campaign);

/// What relaxing each active constraint and bound would gain.
[[nodiscard]] Table gain_table(const CampaignView& campaign, const v1::Insight& insight);

enum class Slopes : std::uint8_t { kPerUnit, kInPercent };

/// A row for each continuous variable, and a column for the objective and for each output. After
/// those come so many active elements of lists.
[[nodiscard]] Table sensitivity_table(const CampaignView& campaign, const v1::Insight& insight,
                                      Slopes form, std::size_t most_elements = 0);

/// The variables that had no effect.
[[nodiscard]] std::vector<std::string> without_effect(const v1::Insight& insight);

/// "Estimated noise: 0.002 kg in mass." Empty without any of at least that share of its value.
[[nodiscard]] std::string noise_in_words(const CampaignView& campaign, const v1::Insight& insight,
                                         double least_share = 0.0);

/// The variables without effect, the noise, and why a figure is left out.
[[nodiscard]] std::vector<std::string> model_remarks(const CampaignView& campaign,
                                                     const v1::Insight& insight);

}  // namespace sextant
