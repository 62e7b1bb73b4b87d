// The report's sortable table.
#pragma once

#include <span>
#include <string>

#include "client/view/campaign.h"

namespace sextant {

/// The rows are data, and a script lays out one page of them at a time: a browser needs many
/// seconds for a table of 10,000. `nonce` lets that script pass the page's security policy.
[[nodiscard]] std::string evaluation_table(const CampaignView& campaign,
                                           std::span<const v1::Evaluation> evaluations,
                                           const std::string& nonce);

}  // namespace sextant
