// Stored designs side by side, of one campaign or of several.
#pragma once

#include <span>
#include <string>
#include "client/view/campaign.h"
#include "client/view/page.h"

namespace sextant {

struct ComparedDesign {
  /// Its column's heading.
  std::string title;
  /// By which it is judged.
  v1::CampaignSpec spec;
  v1::Evaluation design;
};

/// A column for each design. Of two, a further one has the change from the first to the second.
struct ComparisonTables {
  Table results;
  Table variables;
  Table constraints;
  Table outputs;
};

[[nodiscard]] ComparisonTables comparison_tables(std::span<const ComparedDesign> designs);

[[nodiscard]] std::string comparison_page(std::span<const ComparedDesign> designs,
                                          const Terminal& terminal);
[[nodiscard]] std::string comparison_json(std::span<const ComparedDesign> designs);

}  // namespace sextant
