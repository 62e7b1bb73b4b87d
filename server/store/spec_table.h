// Every revision of every campaign's spec.
#pragma once

#include <optional>

#include "server/store/database.h"
#include "server/store/ids.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

class SpecTable {
 public:
  /// Whether the contents of input files are needed.
  enum class Files : std::uint8_t { kRead, kSkipped };

  explicit SpecTable(Database& database) : database_(database) {}

  void add(CampaignId campaign, std::int64_t revision, v1::CampaignSpec spec);
  [[nodiscard]] std::optional<v1::CampaignSpec> find(CampaignId campaign, std::int64_t revision,
                                                     Files files = Files::kRead);
  [[nodiscard]] std::int64_t count(CampaignId campaign);
  /// After a campaign was removed.
  void remove_unused_contents();

 private:
  Database& database_;
};

}  // namespace sextant
