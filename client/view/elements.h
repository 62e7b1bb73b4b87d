// Which elements of lists govern, as words, a table and JSON.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include "client/view/campaign.h"
#include "common/text/layout.h"

namespace sextant {

/// "root in gust", "stress[3]", or just the case if that gives one number.
[[nodiscard]] std::string element_name(const v1::GoverningElement& element);

/// Null if the constraint is on no list. The objective has no name.
[[nodiscard]] const v1::GoverningList* governing_list(const v1::Insight& insight,
                                                      const std::string& constraint);

/// "root in gust", or "14 of 24 elements: root, kink and 12 more".
[[nodiscard]] std::string elements_in_words(const v1::GoverningList& list);

/// A row for each active element, with its gain and the variables that move it most.
[[nodiscard]] Table element_table(const CampaignView& campaign, const v1::Insight& insight);
/// How to read that table.
[[nodiscard]] std::string remark_on_elements(const v1::Insight& insight);

[[nodiscard]] nlohmann::ordered_json elements_json(const CampaignView& campaign,
                                                   const v1::GoverningList& list);

}  // namespace sextant
