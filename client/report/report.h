// The page of `sextant report`.
#pragma once

#include <span>
#include <string>

#include "client/view/campaign.h"
#include "client/view/history.h"
#include "sextant/v1/insight.pb.h"

namespace sextant {

/// The evaluations are in the order of their ids, and the failed ones have their logs. With
/// `reload_seconds`, a browser loads the page anew after so long.
[[nodiscard]] std::string report_page(const CampaignView& campaign, const v1::Insight& insight,
                                      std::span<const v1::Evaluation> evaluations,
                                      const v1::BoxEffects& effects = {},
                                      const HistoryView& history = {}, int reload_seconds = 0);

}  // namespace sextant
