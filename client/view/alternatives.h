// The designs among which a user may choose: the optima of a global search, or the front of two
// objectives. As sentences and tables, for the terminal and the report.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "client/view/campaign.h"
#include "common/text/layout.h"

namespace sextant {

struct Alternatives {
  /// Empty if the campaign has none to show.
  std::string heading;
  /// What comes before the table, and what comes after it.
  std::vector<std::string> introduction;
  /// A row for each design, whose first cell is its id.
  Table table;
  std::vector<std::string> remarks;
};

/// At most `most` designs, which must be 2 or more: the best optima, or designs that are spread
/// along the whole front.
[[nodiscard]] Alternatives alternatives_of(const CampaignView& campaign, std::size_t most);

/// "minimize mass, and maximize lift", with the labels that stand for long formulas.
[[nodiscard]] std::string two_objectives_in_words(const v1::CampaignSpec& spec);

/// The front's two ends, from the status alone. Empty if there is no front.
[[nodiscard]] Table front_ends_table(const CampaignView& campaign);

}  // namespace sextant
